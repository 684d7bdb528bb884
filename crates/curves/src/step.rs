//! One certified step of continuation, for all the sheets at once.
//!
//! Let z = z0 + h t, let polynomials p_i(t) predict the n sheets, and let W_i = f(z, p_i)/(a_n prod (p_i - p_j)).
//! Then f/(a_n prod (w - p_j)) = 1 + sum W_j/(w - p_j). If 8n |W_i| is less than every |p_i - p_j| for all |t| up to
//! some reach, Rouché's theorem puts exactly one root within 2|W_i| of p_i. So no two sheets meet or swap there.

use crate::disc::Disc;

/// Why a step could not be certified.
pub(crate) enum Trouble {
    /// Rounding hides the sheets even at the start.
    Precision,
    TooLong,
}

pub(crate) struct Certificate<D> {
    /// The certificate holds for |t| up to this, which is at most 1.
    pub reach: f64,
    pub predictors: Vec<Vec<D>>,
    /// Bounds on |W_i| at t = 0, and for all t within reach.
    pub initial_errors: Vec<D>,
    pub errors: Vec<D>,
}

/// A function on |t| <= 1: a polynomial of `length` terms, plus at most `tail` |t|^length.
struct Model<D> {
    terms: Vec<D>,
    tail: D,
}

/// The sum of coefficient[k] x^k, where x is a polynomial in t, to `length` terms.
fn horner<'a, D: Disc + 'a>(
    coefficients: impl DoubleEndedIterator<Item = (&'a [D], &'a D)>,
    x: &[D],
    length: usize,
) -> Model<D> {
    let zero = x[0].real(0.0);
    let mut later_sizes = vec![zero.clone(); x.len() + 1];
    for k in (0..x.len()).rev() {
        later_sizes[k] = later_sizes[k + 1].add(&x[k].abs());
    }
    let mut sum = Model { terms: Vec::<D>::new(), tail: zero.clone() };
    for (terms, tail) in coefficients.rev() {
        let product_length = if sum.terms.is_empty() { 0 } else { (sum.terms.len() + x.len() - 1).min(length) };
        let mut next = Model { terms: terms.to_vec(), tail: tail.add(&sum.tail.mul(&later_sizes[0])) };
        next.terms.resize(product_length.max(terms.len()), zero.clone());
        for (i, term) in sum.terms.iter().enumerate() {
            for (target, factor) in next.terms[i..].iter_mut().zip(x) {
                *target = target.add(&term.mul(factor));
            }
            if length - i < x.len() {
                next.tail = next.tail.add(&term.abs().mul(&later_sizes[length - i]));
            }
        }
        sum = next;
    }
    sum
}

/// The first `order` Taylor coefficients of the sheet near `guess`. They need not be right, so they carry no error.
fn predictor<D: Disc>(a: &[Model<D>], guess: &D, order: usize) -> Vec<D> {
    let (n, zero) = (a.len() - 1, guess.real(0.0));
    let coefficient = |j: usize, k: usize| a[j].terms.get(k).unwrap_or(&zero).clone();
    // Horner's partial sums H_j = a_j + w H_(j+1) as series in t, and their derivatives in w at t = 0.
    let (mut sums, mut slopes) = (vec![vec![zero.clone(); order]; n + 2], vec![zero.clone(); n + 2]);
    let (mut w, mut factor) = (vec![guess.midpoint()], zero.clone());
    const NEWTON_ROUNDS: usize = 5;
    for round in 1..=NEWTON_ROUNDS {
        for j in (0..=n).rev() {
            slopes[j] = sums[j + 1][0].add(&w[0].mul(&slopes[j + 1]));
            sums[j][0] = coefficient(j, 0).add(&w[0].mul(&sums[j + 1][0]));
        }
        factor = zero.sub(&slopes[0].midpoint().inverse());
        if round < NEWTON_ROUNDS {
            w[0] = w[0].add(&sums[0][0].mul(&factor)).midpoint();
        }
    }
    for k in 1..order {
        for j in (0..=n).rev() {
            sums[j][k] = (0..k).fold(coefficient(j, k), |sum, i| sum.add(&w[i].mul(&sums[j + 1][k - i])));
        }
        w.push(sums[0][k].mul(&factor).midpoint());
        for (sum, slope) in sums.iter_mut().zip(&slopes) {
            sum[k] = sum[k].add(&w[k].mul(slope)).midpoint();
        }
    }
    w
}

/// The moduli of a function's terms, with its tail last.
struct Sizes<D>(Vec<D>);

impl<D: Disc> Sizes<D> {
    fn of(model: &Model<D>, length: usize) -> Self {
        let mut sizes: Vec<_> = model.terms.iter().map(D::abs).collect();
        sizes.resize(length, model.tail.real(0.0));
        sizes.push(model.tail.clone());
        Self(sizes)
    }

    /// How far the function strays from its value at 0, within `reach`.
    fn variation(&self, reach: f64) -> D {
        let (zero, radius) = (self.0[0].real(0.0), self.0[0].real(reach));
        if reach == 0.0 { zero } else { self.0[1..].iter().rev().fold(zero, |sum, size| sum.add(size).mul(&radius)) }
    }

    fn least(&self, reach: f64) -> Option<D> {
        Some(self.0[0].sub(&self.variation(reach))).filter(D::is_positive)
    }
}

/// Certifies as much as it can of the step `h` from `z0`. `rows[j][k]` is the coefficient of w^j z^k.
///
/// An obstacle is a value of w that the certificate also keeps every sheet away from.
pub(crate) fn certify<D: Disc>(
    rows: &[Vec<D>],
    [z0, h]: [D; 2],
    guesses: &[D],
    obstacle: Option<&D>,
    order: usize,
) -> Result<Certificate<D>, Trouble> {
    let (n, zero, length, z) = (guesses.len(), z0.real(0.0), order + order / 2, [z0, h]);
    let in_t = |row: &Vec<D>| horner(row.iter().map(|constant| (std::slice::from_ref(constant), &zero)), &z, length);
    let a: Vec<_> = rows.iter().map(in_t).collect();
    let predictors: Vec<_> = guesses.iter().map(|guess| predictor(&a, guess, order)).collect();
    let residual = |p: &Vec<D>| Sizes::of(&horner(a.iter().map(|it| (&it.terms[..], &it.tail)), p, length), length);
    let (residuals, leading): (Vec<_>, _) = (predictors.iter().map(residual).collect(), Sizes::of(&a[n], length));
    let obstacle = obstacle.map(|value| [vec![value.clone()], vec![zero.clone(); order - 1]].concat());
    let mut gaps = Vec::new();
    for (j, later) in predictors.iter().chain(&obstacle).enumerate() {
        for (i, earlier) in predictors[..j].iter().enumerate() {
            gaps.push((i, j, Sizes(earlier.iter().zip(later).map(|(p, q)| p.sub(q).abs()).collect())));
        }
    }
    let errors = |reach: f64, margin: f64| {
        let least: Vec<_> = gaps.iter().map(|gap| gap.2.least(reach)).collect::<Option<_>>()?;
        let mut products = vec![leading.least(reach)?; n];
        for (&(i, j, _), gap) in gaps.iter().zip(&least).filter(|pair| pair.0.1 < n) {
            (products[i], products[j]) = (products[i].mul(gap), products[j].mul(gap));
        }
        let error = |(sizes, product): (&Sizes<D>, &D)| sizes.0[0].add(&sizes.variation(reach)).mul(&product.inverse());
        let errors: Vec<_> = residuals.iter().zip(&products).map(error).collect();
        let padded: Vec<_> = errors.iter().map(|error| error.mul(&zero.real(margin * 8.0 * n as f64))).collect();
        let clear = |sheet: usize, gap: &D| padded.get(sheet).is_none_or(|error| gap.sub(error).is_positive());
        gaps.iter().zip(&least).all(|(&(i, j, _), gap)| clear(i, gap) && clear(j, gap)).then_some(errors)
    };
    // Without room to spare at the start, the steps would shrink to nothing.
    let initial_errors = errors(0.0, 256.0).ok_or(Trouble::Precision)?;
    let (reach, errors) = [1.0, 0.8, 0.64, 0.5, 0.35, 0.25, 0.125]
        .into_iter()
        .find_map(|reach| Some((reach, errors(reach, 1.0)?)))
        .ok_or(Trouble::TooLong)?;
    Ok(Certificate { reach, predictors, initial_errors, errors })
}
