//! What the special functions ask of the engine: exact tests at a point, and directions at infinity.

use branchwise_expr::Expr;
use branchwise_expr::table::{Sector, Site};
use branchwise_kernel::{Error, Result, budget};
use branchwise_scalar::{Exponent, Reader, Scalar};
use branchwise_series::Series;

use crate::engine::{Engine, Step, continued};
use crate::leading::require_fixed;
use crate::phase::Bearings;
use crate::power::turns;

pub(crate) const ENDLESS: &str = "the expansion here is an endless series in 1/log of the argument, not one in powers";

/// The limit of an operand, for an entry of the table to question.
pub(crate) struct Limit<'a> {
    pub point: Option<&'a Scalar>,
    pub reader: &'a mut Reader,
}

impl Site for Limit<'_> {
    fn point(&self) -> Option<Expr> {
        self.point.map(Scalar::to_expr)
    }

    fn normal(&mut self, value: &Expr) -> Result<Expr> {
        Ok(self.reader.read(value)?.whole_if_so()?.to_expr())
    }

    fn is_zero(&mut self, value: &Expr) -> Result<bool> {
        let value = self.reader.read(value)?;
        let is_zero = value.is_zero()?;
        self.reader.nonzero.extend((!is_zero).then_some(value));
        Ok(is_zero)
    }
}

impl Engine<'_> {
    /// The w for which w + log(w) is the function, whose real part is large. From w = u - log(u), each
    /// step of w = u - log(w) divides the error by u.
    pub fn omega(&mut self, node: &Expr, order: Exponent) -> Step<Series> {
        let gain = -self.divisor(node)?.exponent;
        if !gain.is_positive() {
            return Err(Error::unsupported(ENDLESS).into());
        }
        let (order, mut w) = (order.max(gain), node.clone());
        for _ in 0..order.over(gain).ceil() {
            budget::poll()?;
            w = node - continued(&w.apply("log"));
            // Expanding each step in turn keeps the recursion shallow.
            self.expand(&w, order)?;
        }
        Ok(self.plain(&w, order)?.cut(order))
    }

    /// 1 where a function has one of these bearings, and -1 elsewhere.
    pub fn sign_of_bearing(&mut self, node: &Expr, meant: Bearings) -> Step<Scalar> {
        let is_meant = self.indicator(node, meant)?;
        Ok(-turns(&self.atlas.scalar(&self.region, is_meant)?.half()).exp()?)
    }

    /// For each cell of the region, the bounds on the limit of a function's argument, in units of pi
    /// and not reduced to one turn. There are none if parameters decide.
    fn limit_arcs(&mut self, node: &Expr) -> Step<Option<Vec<[Scalar; 2]>>> {
        let lead = self.divisor(node)?;
        require_fixed(&lead.coefficient)?;
        self.require_real_growth(node, &lead.growth)?;
        let mut arcs = Vec::new();
        for cell in self.atlas.cells(&self.region)? {
            let (from, to) = self.atlas.span(cell);
            let mut ends = [from.clone(), to.clone()];
            for end in &mut ends {
                let Some(offset) = self.limit_angle(&lead.coefficient, end)? else { return Ok(None) };
                *end = offset + end.scale(&lead.exponent.into());
            }
            arcs.push(ends);
        }
        Ok(Some(arcs))
    }

    /// The side of a Stokes line on which an unbounded function lies: the real axis, or only its
    /// positive half. It multiplies a term that is negligible near the line, so along the line
    /// it may be 0, which keeps real functions real.
    pub fn stokes_side(&mut self, node: &Expr, is_half_line: bool) -> Step<Scalar> {
        let is_on_line = |end: &Scalar| end.as_integer().is_some_and(|whole| !is_half_line || whole % 2 == 0);
        if self.limit_arcs(node)?.is_some_and(|arcs| arcs.iter().all(|[from, to]| from == to && is_on_line(from))) {
            return Ok(Scalar::default());
        }
        // Products of several such signs read worse than the cases do.
        let side = self.sign_of_bearing(node, Bearings::POSITIVE_ANGLE)?;
        require_fixed(&side).map(|()| side)
    }

    /// Checks that an unbounded operand stays well inside the sector in which a function's asymptotic series holds.
    pub fn require_sector(&mut self, name: &str, node: &Expr, sector: &Sector) -> Step<()> {
        let Some(arcs) = self.limit_arcs(node)? else {
            let message = format!("the series of {name} depends on the direction in which {} grows", node.brief());
            return Err(Error::undecided(message)
                .with_help("give the signs of its parameters with assume(...)")
                .into());
        };
        let reach = Scalar::from(Exponent::new(sector.quarter_turns, 2));
        for ends in arcs {
            let middle = (&ends[0] + Scalar::from(1)).half().floor()?.scale(&2.into());
            for end in ends {
                if (&reach - (end - &middle).abs()?).constant_sign()?.is_le() {
                    let message =
                        format!("{name} has no series here: {} grows towards {}", node.brief(), sector.obstacle);
                    return Err(Error::undefined(message).with_help("choose other directions, with over=").into());
                }
            }
        }
        Ok(())
    }
}
