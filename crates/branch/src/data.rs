//! Values as plain nested lists, which can be stored and read back. The layout is a stored format.
//!
//! A scalar is written as an expression in numbered symbols, and one table says what each of those is.

use branchwise_expr::{Expr, Kind};
use branchwise_kernel::{Error, Rational, Result};
use branchwise_scalar::{Domain, Exponent, Reader, Role, Scalar, Symbol};
use branchwise_series::Series;

use crate::atlas::{Definition, Test, Values};
use crate::{Approach, Atlas, Bend, Edge, Frame, Region, Variable};

pub trait Data: Sized {
    fn write(&self, symbols: &mut Vec<Symbol>) -> Result<Expr>;
    fn read(data: &Expr, reader: &mut Reader) -> Result<Self>;
}

pub fn damaged() -> Error {
    Error::invalid("this stored series is damaged")
}

fn numbered(index: usize) -> Expr {
    Expr::symbol(&format!("s{index}"))
}

/// The table of symbols, and then the value.
pub fn to_data(value: &impl Data) -> Result<Expr> {
    let mut symbols = Vec::new();
    let data = value.write(&mut symbols)?;
    let row = |(index, symbol): (usize, &Symbol)| {
        let role = match symbol.role {
            Role::Winding(index) => index as i64,
            Role::Slow => -1,
            _ => -2,
        };
        Expr::list(vec![role.into(), symbol.shown.clone(), Expr::list(symbol.domain.facts(&numbered(index)))])
    };
    Ok(Expr::list(vec![Expr::list(symbols.iter().enumerate().map(row).collect()), data]))
}

pub fn from_data<T: Data>(data: &Expr) -> Result<T> {
    let ([table, data], mut reader) = (fields(data)?, Reader::default());
    for (index, row) in table.items().iter().enumerate() {
        let ([role, shown, facts], name) = (fields(row)?, numbered(index));
        // Facts that tie parameters together call them by their own names.
        let known_as = shown.as_symbol().filter(|own| facts.has_symbol(own)).or(name.as_symbol());
        let domain = Domain::of(known_as.unwrap_or_default(), facts.items())?;
        let symbol = match role.as_integer().ok_or_else(damaged)? {
            index @ 0.. => Variable(index as usize).symbol(),
            -1 => Symbol::new(Role::Slow, shown.clone(), domain),
            _ => Symbol::new(Role::Parameter, shown.clone(), domain),
        };
        reader.bind(name, symbol.into());
    }
    T::read(data, &mut reader)
}

pub fn fields<const N: usize>(data: &Expr) -> Result<&[Expr; N]> {
    let Kind::List(items) = data.kind() else { return Err(damaged()) };
    items[..].try_into().map_err(|_| damaged())
}

/// Stores a struct as the list of these fields, which are all that it has.
#[macro_export]
macro_rules! record {
    ($type:ty: $($field:ident)*) => {
        impl $crate::data::Data for $type {
            fn write(&self, symbols: &mut Vec<branchwise_scalar::Symbol>) -> branchwise_kernel::Result<branchwise_expr::Expr> {
                Ok(branchwise_expr::Expr::list(vec![$($crate::data::Data::write(&self.$field, symbols)?),*]))
            }

            fn read(data: &branchwise_expr::Expr, reader: &mut branchwise_scalar::Reader) -> branchwise_kernel::Result<Self> {
                let [$($field),*] = $crate::data::fields(data)?;
                Ok(Self { $($field: $crate::data::Data::read($field, reader)?),* })
            }
        }
    };
}

/// Stores a type as another, by a conversion each way. The way back gives nothing for damaged data.
#[macro_export]
macro_rules! stored_as {
    ($type:ty => $other:ty, $there:expr, $back:expr) => {
        impl $crate::data::Data for $type {
            fn write(
                &self,
                symbols: &mut Vec<branchwise_scalar::Symbol>,
            ) -> branchwise_kernel::Result<branchwise_expr::Expr> {
                let there: fn(&Self) -> $other = $there;
                $crate::data::Data::write(&there(self), symbols)
            }

            fn read(
                data: &branchwise_expr::Expr,
                reader: &mut branchwise_scalar::Reader,
            ) -> branchwise_kernel::Result<Self> {
                let back: fn($other) -> Option<Self> = $back;
                back($crate::data::Data::read(data, reader)?).ok_or_else($crate::data::damaged)
            }
        }
    };
}

impl Data for Expr {
    fn write(&self, _: &mut Vec<Symbol>) -> Result<Expr> {
        Ok(self.clone())
    }

    fn read(data: &Expr, _: &mut Reader) -> Result<Self> {
        Ok(data.clone())
    }
}

impl Data for Scalar {
    fn write(&self, symbols: &mut Vec<Symbol>) -> Result<Expr> {
        for symbol in self.symbols() {
            symbols.extend((!symbols.contains(&symbol)).then_some(symbol));
        }
        let renamed = |symbol: &Symbol| {
            let index = symbols.iter().position(|known| known == symbol)?;
            Some(Symbol::new(Role::Parameter, numbered(index), symbol.domain.clone()).into())
        };
        Ok(self.substitute(&renamed)?.to_expr())
    }

    fn read(data: &Expr, reader: &mut Reader) -> Result<Self> {
        reader.read(data)
    }
}

impl<T: Data> Data for Vec<T> {
    fn write(&self, symbols: &mut Vec<Symbol>) -> Result<Expr> {
        Ok(Expr::list(self.iter().map(|item| item.write(symbols)).collect::<Result<_>>()?))
    }

    fn read(data: &Expr, reader: &mut Reader) -> Result<Self> {
        let Kind::List(items) = data.kind() else { return Err(damaged()) };
        items.iter().map(|item| T::read(item, reader)).collect()
    }
}

impl<T: Data> Data for Option<T> {
    fn write(&self, symbols: &mut Vec<Symbol>) -> Result<Expr> {
        Ok(Expr::list(self.iter().map(|item| item.write(symbols)).collect::<Result<_>>()?))
    }

    fn read(data: &Expr, reader: &mut Reader) -> Result<Self> {
        Ok(Vec::read(data, reader)?.pop())
    }
}

impl<T: Data> Data for std::sync::Arc<T> {
    fn write(&self, symbols: &mut Vec<Symbol>) -> Result<Expr> {
        T::write(self, symbols)
    }

    fn read(data: &Expr, reader: &mut Reader) -> Result<Self> {
        T::read(data, reader).map(Self::new)
    }
}

impl<A: Data, B: Data> Data for (A, B) {
    fn write(&self, symbols: &mut Vec<Symbol>) -> Result<Expr> {
        Ok(Expr::list(vec![self.0.write(symbols)?, self.1.write(symbols)?]))
    }

    fn read(data: &Expr, reader: &mut Reader) -> Result<Self> {
        let [first, second] = fields(data)?;
        Ok((A::read(first, reader)?, B::read(second, reader)?))
    }
}

const APPROACHES: [Approach; 4] = [Approach::Complex, Approach::Real, Approach::Positive, Approach::Negative];

stored_as!(i64 => Expr, |it| (*it).into(), |it| it.as_integer());
stored_as!(usize => i64, |it| *it as i64, |it| it.try_into().ok());
stored_as!(bool => i64, |it| (*it).into(), |it| Some(it != 0));
stored_as!(String => Expr, |it| Expr::symbol(it), |it| it.as_symbol().map(str::to_owned));
stored_as!([Expr; 2] => Vec<Expr>, |it| it.to_vec(), |it| it.try_into().ok());
stored_as!(Exponent => Expr, |it| Rational::from(*it).into(), |it| Exponent::from_rational(it.as_number()?).ok());
stored_as!(Series => (Vec<(Exponent, Scalar)>, Option<Exponent>), |it| (it.terms().to_vec(), it.order()), |it| Some(Series::from_terms(it.0, it.1)));
stored_as!(std::ops::RangeInclusive<i64> => (i64, i64), |it| (*it.start(), *it.end()), |it| Some(it.0..=it.1));
stored_as!(Variable => usize, |it| it.0, |it| Some(Variable(it)));
stored_as!(Region => Vec<(Variable, i64)>, |it| it.0.clone(), |it| Some(Region(it)));
stored_as!(Frame => ((Expr, Option<Expr>), usize), |it| ((it.variable.clone(), it.centre.clone()), it.approach as usize), |((variable, centre), approach)| {
    Some(Frame::new(variable.as_symbol()?, centre, *APPROACHES.get(approach)?))
});
stored_as!(Values => (usize, Vec<Option<i64>>),
    |it| match it {
        Values::Chart(chart) => (0, chart.clone()),
        Values::Free(range) => (1, vec![Some(*range.start()), Some(*range.end())]),
        Values::Product(left, right) => (2, vec![Some(left.0 as i64), Some(right.0 as i64)]),
    },
    |(kind, values)| match (kind, &values[..]) {
        (0, _) => Some(Values::Chart(values)),
        (1, &[Some(low), Some(high)]) => Some(Values::Free(low..=high)),
        (2, &[Some(left), Some(right)]) => Some(Values::Product(Variable(left as usize), Variable(right as usize))),
        _ => None,
    }
);
record!(Bend: first drift);
record!(Edge: angle bend);
record!(Definition: values formula);
record!(Test: condition variable range);
record!(Atlas: frame edges allowed variables tests);
