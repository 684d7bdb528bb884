//! Seeded property tests, and the random series that they use.

mod identities;
mod methods;

use branchwise_functions::formula;
use branchwise_kernel::Rational;
use branchwise_scalar::{Exponent, Reader, Scalar};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::{Elementary, Series};

const RATIONAL: &[&str] = &["1"];
const ALGEBRAIC: &[&str] = &["1", "I", "sqrt(2)"];
const PARAMETRIC: &[&str] = &["1", "a", "I*b", "pi/a"];
const FRACTIONAL: &[&str] = &["1", "a", "1/(1 + a)"];

fn scalar(text: &'static str) -> Scalar {
    Reader::default().read(&formula(text)).unwrap()
}

/// Every function, and a power of each kind.
fn functions() -> Vec<Elementary> {
    use Elementary::*;
    let powers = ["-1", "1/2", "-1/2", "5/2", "-3", "2/3", "-7/6"].map(|power| Power(scalar(power)));
    [Log, Exp, Sin, Cos, Tan, Sinh, Cosh, Tanh].into_iter().chain(powers).collect()
}

struct Random(SmallRng);

impl Random {
    fn new(seed: u64) -> Self {
        Self(SmallRng::seed_from_u64(seed))
    }

    /// A fraction that is not zero.
    fn number(&mut self) -> Rational {
        let denominator = *[1, 1, 2, 3, -1, -4, -5, 1009].choose(&mut self.0).unwrap();
        Rational::ratio(self.0.random_range(1..10), denominator)
    }

    /// An exact sum with a term at each exponent, which is a random multiple of one of the keys.
    fn on(&mut self, keys: &[&'static str], exponents: impl IntoIterator<Item = Exponent>) -> Series {
        let keys: Vec<_> = keys.iter().map(|key| scalar(key)).collect();
        let term = |exponent| (exponent, keys.choose(&mut self.0).unwrap().scale(&self.number()));
        Series::from_terms(exponents.into_iter().map(term), None)
    }

    /// The same, on 1, 2, ..., count times the step.
    fn filled(&mut self, keys: &[&'static str], step: Exponent, count: i64) -> Series {
        self.on(keys, (1..=count).map(|index| step * index))
    }

    /// A few terms with positive whole or half exponents, and perhaps a remainder.
    fn small(&mut self, keys: &[&'static str]) -> Series {
        let step = Exponent::new(1, self.0.random_range(1..=2));
        let exponents: Vec<_> = (1..=5).filter(|index| *index == 2 || self.0.random_bool(0.6)).collect();
        let sum = self.on(keys, exponents.into_iter().map(|index| step * index));
        if self.0.random_bool(0.5) { sum.cut(step * 7) } else { sum }
    }

    /// The same, with exponents of either sign.
    fn laurent(&mut self, keys: &[&'static str]) -> Series {
        self.small(keys).shift(Exponent::new(self.0.random_range(-6..2), 3))
    }
}
