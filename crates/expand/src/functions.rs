//! Calls, by the table of functions: at singular points, at regular points, and on cuts.

use branchwise_expr::table::{Entry, Method};
use branchwise_expr::{Expr, Function, Kind, formula};
use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Error, Integer, Rational, attempt};
use branchwise_scalar::{Argument, Exponent, Reader, Scalar, Traits};
use branchwise_series::{Room, Series};

use crate::engine::{CONTINUED, Engine, Step, continued};
use crate::leading::require_fixed;
use crate::phase::Bearings;
use crate::special;
use crate::value::Value;

/// Stands for the operand while a formula is reworked.
const DUMMY: &str = "\0_operand";

/// A call in which only the last argument varies.
struct Call<'a> {
    function: &'a Function,
    orders: &'a [Expr],
    operand: &'a Expr,
}

impl Call<'_> {
    fn arguments_at(&self, last: &Expr) -> Vec<Expr> {
        [self.orders, std::slice::from_ref(last)].concat()
    }

    fn instance(&self, entry: &Entry, text: &'static str) -> Expr {
        entry.instance(text, &self.arguments_at(self.operand))
    }

    /// An identity from the table. Its powers are principal ones, also where the user's odd roots are real.
    fn identity(
        &self,
        real_branch: bool,
        find: impl FnOnce(&'static Entry, &[Expr]) -> Result<Option<Expr>, Error>,
    ) -> Result<Option<Expr>, Error> {
        let Some(entry) = self.function.entry() else { return Ok(None) };
        if !real_branch {
            return find(entry, &self.arguments_at(self.operand));
        }
        let found = find(entry, &self.arguments_at(&Expr::symbol(DUMMY)))?;
        Ok(found.map(|identity| principal(&identity).substitute(&[(DUMMY, self.operand.clone())])))
    }

    fn written(&self) -> Expr {
        Expr::new(Kind::Call(self.function.clone(), self.arguments_at(self.operand)))
    }
}

/// The formula with each power of the dummy taken of a square root, which is never negative.
fn principal(formula: &Expr) -> Expr {
    formula.replace(&mut |part| match part.kind() {
        Kind::Call(function, _) if function.name() == CONTINUED => Some(part.clone()),
        Kind::Power(base, exponent) if exponent.as_integer().is_none() && base.has_symbol(DUMMY) => {
            Some(principal(base).pow(&Rational::ratio(1, 2).into()).pow(&(exponent * Expr::from(2))))
        }
        _ => None,
    })
}

/// The formula with no correction in any of its parts that vary with the dummy.
fn uncorrected(formula: &Expr) -> Expr {
    formula.replace(&mut |part| {
        let has_cut = match part.kind() {
            Kind::Power(_, exponent) => exponent.as_integer().is_none(),
            Kind::Call(function, _) => {
                function.name() == "log" || function.entry().is_some_and(|entry| !entry.cuts.is_empty())
            }
            _ => false,
        };
        let inside = || part.with_children(part.kind().children().map(uncorrected).collect());
        (has_cut && part.has_symbol(DUMMY)).then(|| continued(&inside()))
    })
}

impl Engine<'_> {
    pub fn call(&mut self, function: &Function, arguments: &[Expr], order: Exponent, corrected: bool) -> Step<Value> {
        let Some((operand, orders)) = arguments.split_last() else {
            return Err(Error::invalid("a call needs an argument").into());
        };
        let call = Call { function, orders, operand };
        match function.entry().map(|entry| (entry, &entry.method, entry.definition)) {
            Some((entry, Method::Primitive(_), _)) => return self.primitive(entry, arguments, order, corrected),
            Some((_, Method::Rewrite(rewrite), _)) => {
                let arguments: Step<Vec<_>> = arguments.iter().map(|argument| self.constant_if_so(argument)).collect();
                return self.expand(&rewrite(&arguments?)?, order);
            }
            Some((entry, Method::Defined, Some(definition))) => {
                return self.expand(&call.instance(entry, definition), order);
            }
            _ => {}
        }
        if function.name() == "fuss_catalan_gf"
            && let Some(series) = self.fuss_catalan(arguments, order)?
        {
            return Ok(series.into());
        }
        let mut normal = Vec::new();
        for argument in orders {
            normal.push(if self.varies(argument) { argument.clone() } else { self.normal_order(argument)? });
        }
        let call = Call { orders: &normal, ..call };
        let arguments = call.arguments_at(operand);
        if let Some(other) = call.identity(self.problem.real_branch, |entry, arguments| entry.recast(arguments))? {
            return self.expand(&other, order);
        }
        if orders.iter().any(|argument| self.varies(argument)) || matches!(operand.kind(), Kind::List(_)) {
            return Err(
                Error::unsupported(format!("{} can be expanded only in its last argument", function.name())).into()
            );
        }
        if self.outgrows_powers(operand)? {
            let identity = self.at_infinity(&call, false)?;
            return self.expand(&identity, order);
        }
        if let Some((_, pole)) = self.poles(operand)?.into_iter().next() {
            self.findings.nonzero.push(pole);
            let identity = self.at_infinity(&call, false)?;
            return self.expand(&identity, order);
        }
        let head = self.head(operand)?;
        // A power of t is small beside any function of log(t), so that can serve as the point of an inverse function.
        let is_inverse = function.entry().is_some_and(|entry| entry.inverts.is_some());
        if head.constant.has(Traits::SLOW) && !is_inverse {
            let identity = self.at_infinity(&call, true)?;
            return self.expand(&identity, order);
        }
        require_fixed(&head.constant)?;
        let point = if function.entry().is_some_and(|entry| entry.near.is_some()) {
            head.constant.whole_if_so()?
        } else {
            head.constant
        };
        // A point that moves with log(t) must keep away from those at which the function is unbounded.
        for (place, _) in function
            .entry()
            .iter()
            .flat_map(|entry| entry.singular)
            .filter(|it| point.has(Traits::SLOW) && it.0 != "zoo")
        {
            let place = Reader::formula(place, &[])?;
            if attempt(place.apply(function.name()))?.is_none() {
                self.require_steady(&(operand - place.to_expr()), &(&point - place))?;
            }
        }
        if !point.has(Traits::SLOW)
            && let Some(identity) = self.identity_at(&call, Some(&point))?
        {
            return self.expand(&identity, order);
        }
        if !corrected {
            return Ok(self.regular(&call, &point, order)?.into());
        }
        let is_special = function.entry().is_some_and(|entry| entry.inverts.is_none());
        let continuation = continued(&call.written());
        let mut parts = self.expand(&continuation, order)?.0;
        for cut in function.entry().iter().flat_map(|entry| entry.cuts_for(&arguments)) {
            let crossed = self.crosses(operand, &point, cut)?;
            // Where other values of special functions take over across the cut, two cases may read best.
            if is_special && formula(cut.across).has_symbol("u") {
                require_fixed(&crossed)?;
            }
            if !crossed.is_plainly_zero() {
                let mut bindings = vec![("F", continuation.clone()), ("u", operand.clone()), ("p", point.to_expr())];
                bindings.extend(["m", "n"].into_iter().zip(normal.iter().cloned()));
                let jump = self.expand(&(formula(cut.across).substitute(&bindings) - &continuation), order)?;
                parts.extend(jump.map(|series| series.scale(&crossed)).0);
            }
        }
        Ok(Value::sum(parts)?)
    }

    /// The argument, or its value if it only seems to vary.
    fn constant_if_so(&mut self, argument: &Expr) -> Step<Expr> {
        if !matches!(argument.kind(), Kind::Sum(_)) || !self.varies(argument) {
            return Ok(argument.clone());
        }
        let value = self.problem.reader().read(argument).ok().filter(Scalar::is_constant);
        Ok(value.map_or_else(|| argument.clone(), |value| value.to_expr()))
    }

    /// An argument that does not vary, in normal form.
    fn normal_order(&mut self, argument: &Expr) -> Step<Expr> {
        let mut items = Vec::new();
        for item in argument.items() {
            items.push(self.reader.read(item)?.whole_if_so()?.to_expr());
        }
        Ok(if let Kind::List(_) = argument.kind() { Expr::list(items) } else { items.remove(0) })
    }

    /// The call in simpler functions, where its operand outgrows a power of t, or else holds log(t).
    fn at_infinity(&mut self, call: &Call, is_slow: bool) -> Step<Expr> {
        let (name, entry) = (call.function.name(), call.function.entry());
        if is_slow {
            let identity = entry.and_then(|entry| Some(call.instance(entry, entry.definition?)));
            let message = match name.starts_with('_') {
                true => special::ENDLESS.to_owned(),
                false => format!("no series of {name} is known where its argument goes as a function of a logarithm"),
            };
            return Ok(identity.ok_or_else(|| Error::unsupported(message))?);
        }
        self.findings.is_asymptotic = true;
        if let Some(sector) = entry.and_then(|entry| entry.sector.as_ref()) {
            self.require_sector(name, call.operand, sector)?;
        }
        let message = format!("no series of {name} is known where its argument is unbounded");
        Ok(self.identity_at(call, None)?.ok_or_else(|| Error::unsupported(message))?)
    }

    /// The call in simpler functions, if this limit of its operand is a singular point or infinity.
    fn identity_at(&mut self, call: &Call, point: Option<&Scalar>) -> Step<Option<Expr>> {
        let mut site = special::Limit { point, reader: &mut self.reader };
        let found =
            call.identity(self.problem.real_branch, |entry, arguments| entry.identity_at(&mut site, arguments))?;
        match found {
            Some(_) if call.function.derivative_order() > 0 => {
                let error =
                    Error::unsupported(format!("a derivative of {} cannot be expanded here", call.function.name()));
                Err(error.with_help("differentiate its series instead").into())
            }
            found => Ok(found),
        }
    }

    fn primitive(
        &mut self,
        entry: &'static Entry,
        arguments: &[Expr],
        order: Exponent,
        corrected: bool,
    ) -> Step<Value> {
        let operand = &arguments[0];
        match entry.name {
            "exp" => self.exp(operand, order),
            "log" => self.log(operand, order, corrected),
            "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" => self.trigonometric(entry, operand, order),
            "_side" => Ok(Series::from(self.sign_of_bearing(operand, Bearings::POSITIVE_ANGLE)?).into()),
            "_upper" => Ok(Series::from(self.sign_of_bearing(operand, Bearings::BELOW.complement())?).into()),
            "_negative" => {
                let sign = self.sign_of_bearing(operand, Bearings::NEGATIVE)?;
                Ok(Series::from((sign + Scalar::from(1)).half()).into())
            }
            "_stokes" | "_stokes_right" => Ok(Series::from(self.stokes_side(operand, entry.name != "_stokes")?).into()),
            "_omega" => Ok(self.omega(operand, order)?.into()),
            "O" | "_series" | "_diff" | "_integrate" | "_revert" => self.operand(entry.name, arguments, order),
            name => Ok(self.real_function(name, operand, order)?.into()),
        }
    }

    /// The function continued from its value at a point where it is analytic, or on one side of a cut.
    fn regular(&mut self, call: &Call, point: &Scalar, order: Exponent) -> Step<Series> {
        let entry = call.function.entry().filter(|_| call.function.derivative_order() == 0);
        let method = entry.map(|entry| &entry.method);
        if let Some(Method::Local(identity)) = method {
            return self.plain(&identity(&call.arguments_at(call.operand), &point.to_expr()), order);
        }
        let small = self.small_part(call.operand, order)?;
        if let Some(Method::Series(coefficients)) = method {
            let count = small.valuation_bound().map_or(1, |valuation| order.over(valuation).ceil().max(1));
            return Ok(small.substituted_in(&self.read_coefficients(&coefficients(call.orders, count)?)?, order)?);
        }
        let mut arguments: Vec<_> =
            call.orders.iter().map(|order| self.reader.read_argument(order)).collect::<Result<_, _>>()?;
        arguments.push(Argument::One(point.clone()));
        let Some(valuation) = small.valuation_bound() else {
            return Ok(Scalar::call(call.function, arguments)?.into());
        };
        let refusal = || Error::unsupported(format!("{} cannot be expanded", call.function.name()));
        if let Some(Method::Integral) = method {
            let slope = call.function.derivative(&call.arguments_at(&Expr::symbol(DUMMY))).ok_or_else(refusal)?;
            let operand = self.with_grouped_limit(call.operand)?;
            let slope = self.plain(&uncorrected(&slope).substitute(&[(DUMMY, operand)]), order - valuation)?;
            let change = slope.times(&small.euler_derivative()?, order)?;
            return Ok(change.euler_integral()?.plus(&Scalar::call(call.function, arguments)?.into())?);
        }
        let count = order.over(valuation).ceil().max(1);
        budget::require(Limit::Order, count as f64)?;
        let written: Vec<_> = arguments.iter().map(Argument::to_expr).collect();
        if let Some(Method::Equation(equation)) = method {
            let coefficients = self.solve_equation(call.function, *equation, &written, count as usize)?;
            return Ok(small.substituted_in(&coefficients, order)?);
        }
        let mut coefficients = Vec::new();
        for k in 0..count as u64 {
            budget::poll()?;
            coefficients.push(match method {
                Some(Method::Taylor(coefficient) | Method::FussCatalan(coefficient)) => {
                    self.reader.read(&coefficient(&written, k)?)?
                }
                Some(_) => return Err(refusal().into()),
                None => Scalar::call(&call.function.differentiated(k as usize), arguments.clone())?
                    .scale(&Rational::from(Integer::factorial(k)?).inverse()?),
            });
        }
        Ok(small.substituted_in(&coefficients, order)?)
    }

    /// The operand, with its limit taken away and put back as one atom.
    fn with_grouped_limit(&mut self, operand: &Expr) -> Step<Expr> {
        let limit = self.plain(operand, self.problem.grain)?.coefficient(Exponent::ZERO);
        let grouped = limit.grouped();
        if grouped == limit {
            return Ok(operand.clone());
        }
        let names = ["\0_less", "\0_more"].map(|tag| Expr::symbol(&format!("{tag} {operand}")));
        self.reader.bind(names[0].clone(), -limit);
        self.reader.bind(names[1].clone(), grouped);
        Ok(Expr::sum([operand.clone()].into_iter().chain(names)))
    }

    /// The identity that calls for a power series has stated its conditions on parameters, once for all
    /// the coefficients, so their denominators add none.
    fn read_coefficients(&self, coefficients: &[Expr]) -> Step<Vec<Scalar>> {
        let (mut reader, mut room) = (self.problem.reader(), Room::default());
        Ok(coefficients.iter().map(|coefficient| room.admit(reader.read(coefficient)?)).collect::<Result<_, _>>()?)
    }
}
