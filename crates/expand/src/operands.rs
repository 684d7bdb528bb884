//! Series as operands: stored series, `O(...)`, and the operations that only they have.

use branchwise_expr::{Expr, Kind, formula};
use branchwise_kernel::{Error, Result};
use branchwise_scalar::Exponent;
use branchwise_series::Series;

use crate::engine::{Engine, Step};
use crate::value::Value;
use crate::{Expansion, Extent, Over, Request};

const REAL: &str = "_real";
const REAL_BRANCH: &str = "_real_branch";

impl Expansion {
    /// The series as an operand of further arithmetic.
    pub fn operand(&self) -> Expr {
        let Request { function, variable, point, over, real_branch, .. } = &self.request;
        let mut options = match over {
            Over::Complex => Vec::new(),
            Over::Real => vec![Expr::symbol(REAL)],
            Over::Right => vec![0.into()],
            Over::Left => vec![formula("pi")],
            Over::Ray(angle) => vec![angle.clone()],
            Over::Sector(from, to) => vec![from.clone(), to.clone()],
        };
        options.extend(real_branch.then(|| Expr::symbol(REAL_BRANCH)));
        Expr::call(
            "_series",
            [function.clone(), Expr::symbol(variable), point.clone(), self.order.clone().into(), Expr::list(options)],
        )
    }
}

/// The expression with each stored series replaced by its function, and each `O(...)` by 0.
pub fn without_remainders(expr: &Expr) -> Expr {
    expr.replace(&mut |part| {
        part.as_call("_series")
            .map(|stored| without_remainders(&stored[0]))
            .or_else(|| part.as_call("O").map(|_| 0.into()))
    })
}

/// The variable and point that the form of a remainder suggests.
fn place_of_remainder(arguments: &[Expr]) -> Option<(Expr, Expr)> {
    if let Some([variable, point]) = arguments.get(1).map(Expr::items) {
        return Some((variable.clone(), point.clone()));
    }
    let variable = Expr::symbol(itertools::Itertools::exactly_one(arguments[0].symbols().into_iter()).ok()?);
    let shifted =
        arguments[0].subexpressions().find(|part| matches!(part.kind(), Kind::Sum(terms) if terms.contains(&variable)));
    let is_falling = |part: &Expr| matches!(part.kind(), Kind::Power(base, power) if *base == variable && power.without_minus().is_some());
    let is_inverted = |part: &Expr| matches!(part.kind(), Kind::Power(base, power) if base.has_symbol(variable.as_symbol().unwrap_or("")) && power.as_integer() == Some(-1));
    let point = match shifted {
        Some(sum) => Expr::sum(sum.kind().children().filter(|term| **term != variable).map(|term| -term)),
        None if arguments[0].subexpressions().any(|part| is_falling(part) || is_inverted(part)) => formula("oo"),
        None => 0.into(),
    };
    Some((variable, point))
}

impl Request {
    /// The request for an expression that holds series or `O(...)`, if it does.
    pub fn for_operands(expr: &Expr) -> Result<Option<Self>> {
        let stored = expr.subexpressions().find_map(|part| part.as_call("_series"));
        let remainders: Vec<_> = expr.subexpressions().filter_map(|part| part.as_call("O")).collect();
        let (variable, point) = match stored {
            Some(stored) => (stored[1].clone(), stored[2].clone()),
            None if remainders.is_empty() => return Ok(None),
            None => remainders.into_iter().find_map(place_of_remainder).ok_or_else(|| {
                Error::invalid("the variable of this O(...) is not clear")
                    .with_help("name it and its point, as in O(a*x^2, [x, 0])")
            })?,
        };
        let variable = variable.as_symbol().ok_or_else(|| Error::invalid("the variable of O(...) must be a symbol"))?;
        Ok(Some(Self::new(expr.clone(), variable, point, Extent::Known)))
    }

    /// The request, held to the directions and the branch of the stored series in it.
    pub(crate) fn narrowed(&self) -> Result<Self> {
        let (mut request, mut branches) = (self.clone(), Vec::new());
        for stored in self.function.subexpressions().filter_map(|part| part.as_call("_series")) {
            let (is_real_branch, options): (Vec<_>, Vec<_>) =
                stored[4].items().iter().partition(|option| option.as_symbol() == Some(REAL_BRANCH));
            branches.push(!is_real_branch.is_empty());
            let over = match options[..] {
                [] => Over::Complex,
                [only] if only.as_symbol() == Some(REAL) => Over::Real,
                [only] if only.as_integer() == Some(0) => Over::Right,
                [only] if *only == formula("pi") => Over::Left,
                [only] => Over::Ray(only.clone()),
                [from, to, ..] => Over::Sector(from.clone(), to.clone()),
            };
            request.over = match (request.over, over) {
                (ours, theirs) if ours == theirs => ours,
                (Over::Complex, narrower) | (narrower, Over::Complex) => narrower,
                (Over::Real, half @ (Over::Right | Over::Left)) | (half @ (Over::Right | Over::Left), Over::Real) => {
                    half
                }
                _ => {
                    return Err(Error::invalid("these series hold in different directions")
                        .with_help("expand them with the same over="));
                }
            };
        }
        request.real_branch |= branches.contains(&true);
        if request.real_branch && branches.contains(&false) {
            return Err(Error::invalid("these series take different branches of roots")
                .with_help("expand all or none with branch=real"));
        }
        Ok(request)
    }
}

impl Engine<'_> {
    pub fn operand(&mut self, name: &str, arguments: &[Expr], order: Exponent) -> Step<Value> {
        let place = match (name, arguments) {
            ("_series", [_, variable, point, ..]) => Some((variable, point)),
            ("O", [_, place]) if let [variable, point] = place.items() => Some((variable, point)),
            _ => None,
        };
        if let Some((variable, point)) = place {
            self.require_same_place(variable, point)?;
        }
        match name {
            "O" => {
                let lead = self.lead(&arguments[0])?;
                Ok(lead.map_or_else(Value::default, |lead| {
                    crate::value::Part { growth: lead.growth, series: Series::unknown(lead.exponent) }.into()
                }))
            }
            "_series" => {
                let known = Exponent::from_rational(
                    arguments[3].as_number().ok_or_else(|| Error::invalid("an order must be a number"))?,
                )?;
                let value = self.expand(&arguments[0], order.min(known))?;
                Ok(if value.0.is_empty() {
                    Series::unknown(known).into()
                } else {
                    value.map(|series| series.cut(known))
                })
            }
            _ => Err(Error::unsupported(format!("{name} cannot be expanded")).into()),
        }
    }

    fn require_same_place(&mut self, variable: &Expr, point: &Expr) -> Step<()> {
        let (ours, our_point) = (&self.atlas.frame.variable, &self.problem.request.point);
        if variable != ours {
            return Err(Error::invalid(format!("a series in {variable} cannot be combined with one in {ours}")).into());
        }
        let is_same = point == our_point
            || match (&self.problem.centre, self.reader.read(point)) {
                (Some(centre), Ok(theirs)) => centre.equals(&theirs)?,
                (None, _) => *point == formula("zoo"),
                _ => false,
            };
        let message =
            || format!("a series about {} cannot be combined with one about {}", point.brief(), our_point.brief());
        if is_same { Ok(()) } else { Err(Error::invalid(message()).with_help("expand both about one point").into()) }
    }
}
