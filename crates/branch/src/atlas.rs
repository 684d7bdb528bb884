//! The cells round the point, and the whole numbers that depend on them.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use branchwise_expr::Expr;
use branchwise_kernel::Result;
use branchwise_kernel::budget::{self, Limit};
use branchwise_scalar::{Domain, Exponent, Role, Scalar, Symbol};

use crate::{Edge, Frame};

/// A whole number that depends on the direction, or on parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) usize);

/// A value for each cell, where it is known. Cell 2i is edge i, and cell 2i + 1 lies just after it.
pub type Chart = Vec<Option<i64>>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Values {
    Chart(Chart),
    /// Any of these: only its formula tells which.
    Free(RangeInclusive<i64>),
    Product(Variable, Variable),
}

#[derive(Clone)]
pub(crate) struct Definition {
    pub values: Values,
    pub formula: Option<Expr>,
}

/// A condition that holds just where a variable is in a range.
#[derive(Clone, PartialEq)]
pub(crate) struct Test {
    pub condition: Expr,
    pub variable: Variable,
    pub range: RangeInclusive<i64>,
}

#[derive(Clone)]
pub struct Atlas {
    pub frame: Frame,
    /// In rising order, from the ray -pi, which no direction has, to the ray pi.
    pub(crate) edges: Vec<Edge>,
    pub(crate) allowed: Vec<bool>,
    pub(crate) variables: Vec<Definition>,
    pub(crate) tests: Vec<Test>,
}

impl Variable {
    pub fn symbol(self) -> Symbol {
        Symbol::new(Role::Winding(self.0), Expr::symbol(&format!("\0_k{}", self.0)), Domain::real())
    }

    /// What this variable of another atlas became, in a list that [`Atlas::import`] gave.
    pub fn among(self, imported: &[Self]) -> Self {
        imported[self.0]
    }

    /// The variables that a scalar holds.
    pub fn all_in(scalar: &Scalar) -> Vec<Self> {
        if !scalar.has(branchwise_scalar::Traits::WINDING) {
            return Vec::new();
        }
        scalar.symbols().iter().filter_map(Self::of).collect()
    }

    pub fn of(symbol: &Symbol) -> Option<Self> {
        if let Role::Winding(index) = symbol.role { Some(Self(index)) } else { None }
    }
}

impl Atlas {
    /// An atlas of these closed arcs, each from one angle anticlockwise to another, in units of pi.
    pub fn new(frame: Frame, arcs: &[(Scalar, Scalar)]) -> Result<Self> {
        let edges: Vec<_> = (-2..=2).map(|halves| Edge::ray(Exponent::new(halves, 2).into())).collect();
        let mut atlas =
            Self { frame, allowed: vec![false; 2 * edges.len() - 1], edges, variables: Vec::new(), tests: Vec::new() };
        let principal =
            |angle: &Scalar| Ok(Edge::ray(angle + (Scalar::from(1) - angle).half().floor()?.scale(&2.into())));
        for (from, to) in arcs {
            let ends: Result<Vec<_>> = [from, to].into_iter().map(principal).collect();
            let cells = atlas.insert(ends?)?;
            let is_whole = (to - from - Scalar::from(2)).constant_sign()?.is_ge();
            for cell in 1..atlas.allowed.len() {
                let (after, before) = (cell as i64 >= cells[0], cell as i64 <= cells[1]);
                atlas.allowed[cell] |= is_whole || if cells[0] <= cells[1] { after && before } else { after || before };
            }
        }
        Ok(atlas)
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// A count that every change to the atlas raises.
    pub fn size(&self) -> usize {
        self.edges.len() + self.variables.len() + self.tests.len()
    }

    pub fn cell_count(&self) -> usize {
        self.allowed.len()
    }

    /// The angle of a cell that is a ray.
    pub fn ray(&self, cell: usize) -> Option<&Scalar> {
        Some(&self.edges[cell / 2]).filter(|edge| cell.is_multiple_of(2) && edge.bend.is_none()).map(|edge| &edge.angle)
    }

    /// The least and greatest angle that a cell comes near.
    pub fn span(&self, cell: usize) -> (&Scalar, &Scalar) {
        (&self.edges[cell / 2].angle, &self.edges[cell.div_ceil(2)].angle)
    }

    /// The place of an edge, or the place where it would go.
    fn search(&self, edge: &Edge) -> Result<std::result::Result<usize, usize>> {
        let (mut low, mut high) = (0, self.edges.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.edges[middle].compare(edge)? {
                Ordering::Equal => return Ok(Ok(middle)),
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
            }
        }
        Ok(Err(low))
    }

    /// Adds edges, and gives their cells. An edge before or after all directions gets a cell out of range.
    pub fn insert(&mut self, edges: Vec<Edge>) -> Result<Vec<i64>> {
        budget::require(Limit::Cases, (self.edges.len() + edges.len()) as f64)?;
        for edge in &edges {
            budget::poll()?;
            if let Err(place) = self.search(edge)?
                && (1..self.edges.len()).contains(&place)
            {
                self.edges.insert(place, edge.clone());
                split_cell(&mut self.allowed, 2 * place - 1);
                for definition in &mut self.variables {
                    if let Values::Chart(chart) = &mut definition.values {
                        split_cell(chart, 2 * place - 1);
                    }
                }
            }
        }
        edges
            .iter()
            .map(|edge| Ok(self.search(edge)?.map_or_else(|place| 2 * place as i64 - 1, |place| 2 * place as i64)))
            .collect()
    }

    fn define(&mut self, values: Values, formula: Option<Expr>) -> Variable {
        let known = self.variables.iter().position(|known| known.values == values && known.formula == formula);
        Variable(known.unwrap_or_else(|| {
            self.variables.push(Definition { values, formula });
            self.variables.len() - 1
        }))
    }

    /// Takes in the edges, variables and conditions of an atlas about the same point, and gives its variables in order.
    pub fn import(&mut self, other: &Self) -> Result<Vec<Variable>> {
        let edges = self.insert(other.edges.clone())?;
        // Each of our cells is one of their edges, or lies after the last that it has passed.
        let theirs = |cell: usize| {
            let last = edges.partition_point(|edge| *edge <= cell as i64).saturating_sub(1);
            (2 * last + usize::from(edges[last] != cell as i64)).min(other.cell_count() - 1)
        };
        let mut imported = Vec::new();
        for Definition { values, formula } in &other.variables {
            let values = match values {
                Values::Chart(chart) => Values::Chart((0..self.cell_count()).map(|cell| chart[theirs(cell)]).collect()),
                Values::Product(left, right) => Values::Product(left.among(&imported), right.among(&imported)),
                free => free.clone(),
            };
            imported.push(self.define(values, formula.clone()));
        }
        for test in &other.tests {
            let test = Test { variable: test.variable.among(&imported), ..test.clone() };
            if !self.tests.contains(&test) {
                self.tests.push(test);
            }
        }
        Ok(imported)
    }

    /// A variable with these values on the cells, and perhaps a formula for it.
    pub fn charted(&mut self, chart: Chart, formula: Option<Expr>) -> Variable {
        self.define(Values::Chart(chart), formula)
    }

    /// A variable whose value the cell does not settle.
    pub fn free(&mut self, range: RangeInclusive<i64>, formula: Expr) -> Result<Variable> {
        budget::require(Limit::Cases, (range.end() - range.start()) as f64)?;
        Ok(self.define(Values::Free(range), Some(formula)))
    }

    /// The variable that is 1 where a condition holds, and 0 elsewhere.
    pub fn indicator(&mut self, condition: Expr) -> Variable {
        let formula = Expr::piecewise(vec![(1.into(), condition.clone()), (0.into(), Expr::truth(true))]);
        let variable = self.define(Values::Free(0..=1), Some(formula));
        self.offer(condition, variable, 1..=1);
        variable
    }

    pub fn product(&mut self, left: Variable, right: Variable) -> Variable {
        self.define(Values::Product(left, right), None)
    }

    /// Offers a way to say that a variable is in a range, for the conditions of the answer to use.
    pub fn offer(&mut self, condition: Expr, variable: Variable, range: RangeInclusive<i64>) {
        self.tests.push(Test { condition, variable, range });
    }

    /// Each variable that has a formula.
    pub fn formulas(&self) -> impl Iterator<Item = (Variable, &Expr)> {
        self.variables.iter().enumerate().filter_map(|(index, known)| Some((Variable(index), known.formula.as_ref()?)))
    }

    /// Whether the formula of a variable, if it has one, lacks this part.
    pub fn is_free_of(&self, variable: Variable, part: &Expr) -> bool {
        self.variables[variable.0].formula.iter().flat_map(Expr::subexpressions).all(|other| other != part)
    }

    /// The values of a variable that `charted` made, on the cells as they now are.
    pub fn chart(&self, variable: Variable) -> Chart {
        match &self.variables[variable.0].values {
            Values::Chart(chart) => chart.clone(),
            _ => vec![None; self.cell_count()],
        }
    }
}

fn split_cell<T: Clone>(values: &mut Vec<T>, cell: usize) {
    let value = values[cell].clone();
    values.splice(cell..cell, [value.clone(), value]);
}
