//! Systems of linear inequalities with real constant coefficients, decided by Fourier-Motzkin elimination.
//!
//! An unknown is eliminated by pairing each of its lower bounds with each upper one. What remains has a solution just
//! when the system has, strict inequalities included, so every answer here is a proof.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use branchwise_kernel::budget::{self, Limit};
use branchwise_kernel::{Rational, Result};
use itertools::{Itertools, iproduct};

use crate::{Scalar, Signs};

/// A constant plus multiples, none of them zero, of named unknowns.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Linear {
    pub multiples: BTreeMap<String, Scalar>,
    pub constant: Scalar,
}

impl Linear {
    pub fn unknown(name: &str) -> Self {
        Self { multiples: [(name.to_owned(), 1.into())].into(), constant: 0.into() }
    }

    /// `self + factor*other`.
    pub fn plus(&self, factor: &Scalar, other: &Self) -> Result<Self> {
        let mut multiples = self.multiples.clone();
        for (name, multiple) in &other.multiples {
            let sum = multiples.remove(name).unwrap_or_default() + factor * multiple;
            if !sum.is_zero()? {
                multiples.insert(name.clone(), sum);
            }
        }
        Ok(Self { multiples, constant: &self.constant + factor * &other.constant })
    }

    pub fn times(&self, factor: &Scalar) -> Result<Self> {
        Self::default().plus(factor, self)
    }
}

impl From<Scalar> for Linear {
    fn from(constant: Scalar) -> Self {
        Self { constant, ..Self::default() }
    }
}

/// The claim that a form is positive, or if it is closed, not negative.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Inequality {
    pub form: Linear,
    pub closed: bool,
}

impl Inequality {
    /// The sharpest equivalent where all unknowns are whole: n - m > 0 becomes n - m - 1 >= 0.
    pub fn among_integers(&self) -> Result<Self> {
        let multiples: Option<Vec<_>> = self.form.multiples.values().map(Scalar::as_rational).collect();
        let Some(multiples) = multiples else { return Ok(self.clone()) };
        let step = multiples.into_iter().fold(Rational::default(), |gcd, multiple| gcd.gcd(multiple));
        let mut form = self.form.times(&step.inverse()?.into())?;
        form.constant =
            if self.closed { form.constant.floor()? } else { -(-&form.constant).floor()? - Scalar::from(1) };
        Ok(Self { form, closed: true })
    }
}

/// An end of an interval, and whether it is included.
pub(crate) type End = Option<(Scalar, bool)>;

/// Inequalities that hold together.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct System(pub Vec<Inequality>);

impl System {
    /// The system with only the tightest of parallel inequalities, or nothing if one is plainly false.
    fn reduced(rows: impl IntoIterator<Item = Inequality>) -> Result<Option<Self>> {
        let mut tightest = BTreeMap::<_, (Scalar, bool)>::new();
        for Inequality { form, closed } in rows {
            budget::poll()?;
            let Some(first) = form.multiples.values().next() else {
                match form.constant.constant_sign()? {
                    Ordering::Less => return Ok(None),
                    Ordering::Equal if !closed => return Ok(None),
                    _ => continue,
                }
            };
            let Linear { multiples, constant } = form.times(&first.abs()?.inverse()?)?;
            let is_tighter = match tightest.get(&multiples) {
                Some(old) => (&constant - &old.0).constant_sign()?.then(closed.cmp(&old.1)).is_lt(),
                None => true,
            };
            if is_tighter {
                tightest.insert(multiples, (constant, closed));
            }
        }
        let row = |(multiples, (constant, closed))| Inequality { form: Linear { multiples, constant }, closed };
        Ok(Some(Self(tightest.into_iter().map(row).collect())))
    }

    /// What the system says of the kept unknown alone, or nothing if it has no solution.
    fn projected(&self, kept: Option<&str>) -> Result<Option<Self>> {
        let mut rows = self.0.clone();
        loop {
            let Some(system) = Self::reduced(rows)? else { return Ok(None) };
            let names = system.0.iter().flat_map(|row| row.form.multiples.keys());
            let counts = names.filter(|name| Some(name.as_str()) != kept).counts();
            let Some((name, _)) = counts.into_iter().min_by_key(|&(name, count)| (count, name)) else {
                return Ok(Some(system));
            };
            rows = system.without(name)?;
        }
    }

    fn without(&self, name: &str) -> Result<Vec<Inequality>> {
        let (mut rows, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for row in &self.0 {
            match row.form.multiples.get(name) {
                None => rows.push(row.clone()),
                Some(multiple) if multiple.constant_sign()?.is_gt() => lower.push((row, multiple)),
                Some(multiple) => upper.push((row, multiple)),
            }
        }
        budget::require_at_least(Limit::Cases, (rows.len() + lower.len() * upper.len()) as f64)?;
        for ((low, rise), (high, fall)) in iproduct!(lower, upper) {
            let form = low.form.times(&-fall)?.plus(rise, &high.form)?;
            rows.push(Inequality { form, closed: low.closed && high.closed });
        }
        Ok(rows)
    }

    pub fn is_solvable(&self) -> Result<bool> {
        Ok(self.projected(None)?.is_some())
    }

    /// Whether the solutions fill an open set.
    pub fn has_interior(&self) -> Result<bool> {
        Self(self.0.iter().map(|row| Inequality { closed: false, ..row.clone() }).collect()).is_solvable()
    }

    /// The lower and upper end of the values of an unknown, in a system that has solutions.
    pub fn range(&self, name: &str) -> Result<[End; 2]> {
        let mut ends = [None, None];
        for Inequality { form, closed } in self.projected(Some(name))?.unwrap_or_default().0 {
            let multiple = &form.multiples[name];
            ends[usize::from(multiple.constant_sign()?.is_lt())] = Some(((-&form.constant).div(multiple)?, closed));
        }
        Ok(ends)
    }

    /// The signs that a form takes on the solutions.
    pub fn signs(&self, form: &Linear) -> Result<Signs> {
        let opposite = form.times(&(-1).into())?;
        let allows = |forms: &[&Linear], closed| {
            let rows = forms.iter().map(|&form| Inequality { form: form.clone(), closed });
            Self(self.0.iter().cloned().chain(rows).collect()).is_solvable()
        };
        let mut signs = Signs::empty();
        signs.set(Signs::POSITIVE, allows(&[form], false)?);
        signs.set(Signs::NEGATIVE, allows(&[&opposite], false)?);
        signs.set(Signs::ZERO, allows(&[form, &opposite], true)?);
        Ok(signs)
    }

    /// Gives an unknown a value.
    pub fn fix(&mut self, name: &str, value: &Scalar) {
        for Inequality { form, .. } in &mut self.0 {
            form.constant = &form.constant + form.multiples.remove(name).unwrap_or_default() * value;
        }
    }
}
