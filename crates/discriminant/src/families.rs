//! Mane's two families of reduced discriminants (his section 8).
//!
//! The (p, q) series of a polynomial depends only on the amplitudes of its coefficients. Each way of
//! giving them signs has a discriminant: of the family Psi+ if terms p and q have one sign, else of Psi-.

use std::cmp::Ordering;

use branchwise_kernel::{Error, MPoly, Rational, Result, budget};

/// The signs given to the amplitudes, one for each term.
pub type Signs = Vec<i8>;

/// The exponents of a polynomial's terms, from 0 and with no common factor: those of f in x^k f(x^g).
#[derive(Clone, Debug)]
pub struct Support(Vec<u64>);

impl Support {
    /// The support of two or more rising exponents, if it fits in words.
    pub fn new(exponents: &[Rational]) -> Option<Self> {
        let lowest = exponents.first()?;
        let step = exponents.iter().fold(Rational::default(), |gcd, exponent| gcd.gcd(&(exponent - lowest)));
        let whole = |exponent: &Rational| u64::try_from((exponent - lowest).div(&step).ok()?.to_i64()?).ok();
        exponents.iter().map(whole).collect::<Option<_>>().map(Self)
    }

    pub fn exponents(&self) -> &[u64] {
        &self.0
    }

    pub fn degree(&self) -> u64 {
        self.0[self.0.len() - 1]
    }

    /// Whether the discriminant is small enough to find at once, and to read.
    pub fn is_small(&self) -> bool {
        const MOST_DEGREE_BY_TERMS: [u64; 9] = [0, 0, 1, 60, 40, 20, 12, 9, 7];
        MOST_DEGREE_BY_TERMS.get(self.0.len()).is_some_and(|most| self.degree() <= *most)
    }

    /// The discriminant, with the usual sign and a variable for each coefficient.
    pub fn discriminant(&self) -> Result<MPoly> {
        let (count, degree, one) = (self.0.len(), self.degree(), Rational::from(1));
        // The end coefficients are set to 1, and the variable takes the place of the first.
        let term = |(index, exponent): (usize, &u64)| {
            let mut powers = vec![0; count];
            powers[index] = u64::from(index + 1 < count);
            powers[0] = *exponent;
            (powers, &one)
        };
        let scaled = MPoly::from_terms(count, self.0.iter().enumerate().map(term)).discriminant(0)?;
        let mut terms: Vec<_> = scaled.terms().collect();
        // Every term has degree 2n - 2 and weight n(n - 1), which restores the two ends.
        for (powers, _) in &mut terms {
            let weight: u64 = powers.iter().zip(&self.0).map(|(power, exponent)| power * exponent).sum();
            powers[count - 1] = degree - 1 - weight / degree;
            powers[0] = 2 * degree - 2 - powers.iter().sum::<u64>();
        }
        Ok(MPoly::from_terms(count, terms.iter().map(|(powers, coefficient)| (powers.clone(), coefficient))))
    }

    /// The signs after x is replaced by -x.
    fn reflected(&self, signs: &[i8]) -> Signs {
        signs.iter().zip(&self.0).map(|(sign, exponent)| if exponent % 2 == 0 { *sign } else { -sign }).collect()
    }
}

/// The families of one pair of terms, which are given by their places in the support.
#[derive(Clone, Debug)]
pub struct Families {
    pub support: Support,
    pub pair: [usize; 2],
}

impl Families {
    /// The one of the equivalent signs that has + at p, then at q if it can, then as early as it can.
    /// Negating the polynomial or its variable leaves the discriminant alone (Mane's Lemma 8.1).
    pub fn canonical(&self, signs: &[i8]) -> Signs {
        let [p, q] = self.pair;
        let [ours, theirs] = [signs.to_vec(), self.support.reflected(signs)]
            .map(|signs| signs.iter().map(|sign| sign * signs[p]).collect::<Signs>());
        if (ours[q], &ours) >= (theirs[q], &theirs) { ours } else { theirs }
    }

    /// The signs of both families, without duplicates.
    pub fn members(&self) -> Result<Vec<Signs>> {
        let count = self.support.0.len();
        budget::require(budget::Limit::Cases, (count as f64).exp2())?;
        let signs = |bits: u64| (0..count).map(|index| if bits >> index & 1 == 0 { 1 } else { -1 }).collect::<Signs>();
        Ok((0..1 << count).map(signs).filter(|signs| self.canonical(signs) == *signs).collect())
    }

    /// Whether the discriminant takes both signs near the origin.
    ///
    /// There the p least roots are those of the terms up to p, and the greatest those of the terms from q.
    /// Two of a group can meet on the real axis just when Descartes' rule allows it two on one side of 0.
    /// If it does not, Laguerre's form of the rule shows that none meet anywhere in the domain.
    pub fn is_saddle(&self, signs: &[i8]) -> bool {
        let [p, q] = self.pair;
        let changes = |group: &[i8]| group.windows(2).filter(|pair| pair[0] != pair[1]).count();
        [signs.to_vec(), self.support.reflected(signs)]
            .iter()
            .any(|signs| changes(&signs[..=p]) > 1 || changes(&signs[q..]) > 1)
    }

    /// The sign in the domain of a member's discriminant, if it is no saddle.
    pub fn sign_inside(&self, discriminant: &MPoly) -> Result<Ordering> {
        let count = self.support.0.len();
        // Amplitudes below 1/(3 n k) meet the sufficient bound (3.5), and the zeros have no interior.
        let least = 3 * self.support.degree() as i64 * count as i64;
        for attempt in 1..=16 {
            let mut value = Rational::default();
            for (powers, mut term) in discriminant.terms() {
                for index in (0..count).filter(|index| !self.pair.contains(index)) {
                    term = term * Rational::ratio(1, least + attempt * (index as i64 + 1)).pow(powers[index] as i64)?;
                }
                value = value + term;
            }
            if !value.is_zero() {
                return Ok(value.sign());
            }
        }
        Err(Error::undecided("the sign of a discriminant near the origin could not be found"))
    }

    /// A member: the support's discriminant in amplitudes with these signs, less any factor that is the
    /// coefficient of a term outside the pair.
    pub fn reduced(&self, discriminant: &MPoly, signs: &[i8]) -> MPoly {
        let mut terms: Vec<_> = discriminant.terms().collect();
        for variable in (0..signs.len()).filter(|variable| !self.pair.contains(variable)) {
            let common = terms.iter().map(|term| term.0[variable]).min().unwrap_or(0);
            terms.iter_mut().for_each(|term| term.0[variable] -= common);
        }
        for (powers, coefficient) in &mut terms {
            let flips: u64 = powers.iter().zip(signs).filter(|entry| *entry.1 < 0).map(|entry| entry.0).sum();
            if flips % 2 == 1 {
                *coefficient = -&*coefficient;
            }
        }
        MPoly::from_terms(signs.len(), terms.iter().map(|(powers, coefficient)| (powers.clone(), coefficient)))
    }
}
