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

impl Over {
    /// The directions as the items of a list.
    pub(crate) fn written(&self) -> Vec<Expr> {
        match self {
            Over::Complex => Vec::new(),
            Over::Real => vec![Expr::symbol(REAL)],
            Over::Right => vec![0.into()],
            Over::Left => vec![formula("pi")],
            Over::Ray(angle) => vec![angle.clone()],
            Over::Sector(from, to) => vec![from.clone(), to.clone()],
        }
    }

    /// The directions in which two series both hold.
    pub(crate) fn within(self, other: Self) -> Result<Self> {
        match (self, other) {
            (ours, theirs) if ours == theirs => Ok(ours),
            (Over::Complex, narrower) | (narrower, Over::Complex) => Ok(narrower),
            (Over::Real, half @ (Over::Right | Over::Left)) | (half @ (Over::Right | Over::Left), Over::Real) => {
                Ok(half)
            }
            _ => Err(Error::invalid("these series hold in different directions")
                .with_help("expand them with the same over=")),
        }
    }

    pub(crate) fn read(items: &[Expr]) -> Self {
        match items {
            [] => Over::Complex,
            [only] if only.as_symbol() == Some(REAL) => Over::Real,
            [only] if only.as_integer() == Some(0) => Over::Right,
            [only] if *only == formula("pi") => Over::Left,
            [only] => Over::Ray(only.clone()),
            [from, to, ..] => Over::Sector(from.clone(), to.clone()),
        }
    }
}

impl Expansion {
    /// The series as an operand of further arithmetic.
    pub fn operand(&self) -> Expr {
        let Request { function, variable, point, over, real_branch, .. } = &self.request;
        let mut options = over.written();
        options.extend(real_branch.then(|| Expr::symbol(REAL_BRANCH)));
        Expr::call(
            "_series",
            [function.clone(), Expr::symbol(variable), point.clone(), self.order.clone().into(), Expr::list(options)],
        )
    }
}

/// The directions of a stored series, and whether its odd roots are real.
pub(crate) fn options_of(stored: &[Expr]) -> (Over, bool) {
    match stored[4].items() {
        [directions @ .., last] if last.as_symbol() == Some(REAL_BRANCH) => (Over::read(directions), true),
        directions => (Over::read(directions), false),
    }
}

/// The arguments of each stored series that is an operand. Those that lie in one, or are reverted, are not.
fn stored_operands(expr: &Expr) -> Vec<Vec<Expr>> {
    let mut found = Vec::new();
    expr.replace(&mut |part| {
        found.extend(part.as_call("_series").map(<[Expr]>::to_vec));
        part.as_call("_series").or(part.as_call("_revert")).map(|_| part.clone())
    });
    found
}

/// Whether an expression holds an operation on series, which has no value at a point.
pub(crate) fn has_operation(expr: &Expr) -> bool {
    expr.subexpressions().any(|part| ["_diff", "_integrate", "_revert"].iter().any(|name| part.as_call(name).is_some()))
}

/// Whether an expression holds a series or `O(...)`, and so is known only in part.
pub(crate) fn has_remainder(expr: &Expr) -> bool {
    expr.subexpressions().any(|part| ["O", "_series", "_multivariate"].iter().any(|name| part.as_call(name).is_some()))
}

/// The expression with each stored series replaced by its function, and each `O(...)` by 0.
pub fn without_remainders(expr: &Expr) -> Expr {
    expr.replace(&mut |part| {
        part.as_call("_series")
            .map(|stored| without_remainders(&stored[0]))
            .or_else(|| part.as_call("O").map(|_| 0.into()))
    })
}

/// The function that an expression in series stands for, with its derivatives carried out.
pub(crate) fn in_closed_form(expr: &Expr, variable: &str) -> Result<Expr> {
    let mut failure = None;
    let closed = without_remainders(expr).replace(&mut |part| {
        let slope = in_closed_form(&part.as_call("_diff")?[0], variable).and_then(|inner| inner.derivative(variable));
        slope.map_err(|error| failure = Some(error)).ok()
    });
    let unknown = || {
        Error::unsupported("no function is known for an integrated or reverted series")
            .with_help("give one, as in verify(f, s)")
    };
    failure.or_else(|| has_operation(&closed).then(unknown)).map_or(Ok(closed), Err)
}

/// The expression with each series known one order further, and each `O(g)` as some multiple of g and what follows.
pub(crate) fn one_order_further(expr: &Expr, base: &Expr) -> Expr {
    expr.replace(&mut |part| {
        if let Some([function, variable, point, order, options]) = part.as_call("_series") {
            let further = [one_order_further(function, base), variable.clone(), point.clone(), order + Expr::from(1)];
            return Some(Expr::call("_series", [&further[..], std::slice::from_ref(options)].concat()));
        }
        let size = &part.as_call("O")?[0];
        Some(formula("103/101") * size + (size * base).apply("O"))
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
        if self.function.subexpressions().any(|part| part.as_call("_multivariate").is_some()) {
            return Err(Error::invalid(
                "this needs a function or a series of one variable, and not a series in several",
            ));
        }
        let (mut request, mut branches) = (self.clone(), Vec::new());
        for stored in stored_operands(&self.function) {
            let (over, is_real_branch) = options_of(&stored);
            branches.push(is_real_branch);
            request.over = request.over.within(over)?;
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
            "_diff" => self.derivative(&arguments[0], order),
            "_integrate" => self.integral(&arguments[0], order),
            _ => self.inverse(arguments, order),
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
