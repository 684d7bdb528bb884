//! The sizes at which one method takes over from another.
//!
//! The methods on both sides of a cut-off give the same value, so a poor choice costs only time or space. Limits that
//! refuse work are in [`budget`](crate::budget), or beside the code that they guard.
//!
//! A cut-off is an *estimate* if no measurement of it is on record. Unless it says otherwise, one that is *measured*
//! gives the processor time of `series(f, x, 0, n)` just below it and at it, output included; times that are alike show
//! that it is near the crossing. Each is the least of five means over 40 or 100 statements in one process, in a release
//! build with `--threads 1`, on an AMD EPYC that had other work to do.

// Recurrences

/// From this order a differential equation is sought, before the general method. Measured at 99 and 100: 1.64 and 1.51
/// ms for `exp(x)/sqrt(1 - 2*x - 3*x^2)`, and 0.96 and 1.04 ms for `sqrt(1 - 2*x - 3*x^2)`.
pub const RECURRENCE_ORDER: i64 = 100;

/// A recurrence that takes more passes over a long number for each term yields to fast multiplication. An estimate.
pub const RECURRENCE_MOST_COST: u64 = 600;

/// Binary splitting takes this many steps one by one, for each order of the recurrence. An estimate.
pub const SPLITTING_LEAF_STEPS: u64 = 32;

/// It shares a product of matrices among threads if the entries have this many bits. An estimate.
pub const SPLITTING_SHARED_BITS: u64 = 1 << 18;

/// The search for an equation yields to the general method after handling this many words for each term. An estimate.
pub const ANNIHILATOR_WORK_FOR_EACH_TERM: u64 = 100;

/// It does so after this many words in all. An estimate.
pub const ANNIHILATOR_MOST_WORK: u64 = 1 << 22;

/// It does so if this many derivatives or powers have no linear relation. An estimate.
pub const ANNIHILATOR_MOST_RELATED: usize = 13;

/// An expression with more nodes is searched in parts, not whole. An estimate.
pub const ANNIHILATOR_MOST_NODES: usize = 300;

/// A root of higher degree is a transcendental generator in that search, not an algebraic one. An estimate.
pub const ANNIHILATOR_MOST_ROOT_DEGREE: i64 = 12;

/// A higher power is a generator too, and is not multiplied out into a dense polynomial. An estimate.
pub const ANNIHILATOR_MOST_POWER: u64 = 255;

// Functions of a series

/// At these lengths exp, sin and cos of a series with whole derivatives come from Leibniz's rule. Measured as whole
/// processes on every core, against the other methods: `sin(tan(x) + x^2)` takes 5.4 and 8.4 ms at 100, 9.2 and 11.1 ms at
/// 200, 15.8 and 15.6 ms at 300, and 25.8 and 23.1 ms at 399. The lower end is an estimate.
pub const WHOLE_DERIVATIVE_LENGTHS: std::ops::Range<usize> = 16..300;

/// So does a product of such series, if the length times the height of each is in this range. Measured in
/// instructions against FLINT's product, for `exp(tan(x))` times `sin(sin(x) + x^2)`: it takes more at order 80, and fewer
/// at 120, 160 and 220. The upper end is an estimate.
pub const WHOLE_DERIVATIVE_PRODUCT_BITS: std::ops::RangeInclusive<u64> = 150_000..=700_000;

/// From this length a function over Q is found modulo primes, not by FLINT's series. Measured at 127 and 128: 2.30 and
/// 2.27 ms for `log(1 + x*exp(x))`.
pub const PRIMES_RATIONAL_LENGTH: usize = 128;

/// From this length a function over other coefficients is found modulo primes, not term by term. Measured at 23 and 24:
/// 1.57 and 1.64 ms for `exp(sqrt(2)*x/(1 - x) + I*x^2*exp(x))`.
pub const PRIMES_ALGEBRAIC_LENGTH: usize = 24;

/// Coefficients that span a ring of higher dimension over Q go term by term, not modulo primes. An estimate.
pub const PRIMES_MOST_DIMENSION: usize = 32;

/// So do those whose degree in an unknown rises faster than this with the index, since most of its powers are then
/// likely to be missing. An estimate.
pub const PRIMES_MOST_SLOPE: i64 = 4;

/// A composition with more keys in its coefficients goes by blocks, which serve all keys at once, not modulo primes. An
/// estimate.
pub const PRIMES_MOST_KEYS: usize = 4;

/// A whole power of a series whose denominators are no longer than this is left to FLINT, not found modulo primes. An
/// estimate.
pub const PRIMES_WHOLE_DENOMINATOR_BITS: u64 = 64;

/// Inputs with more residues are reduced for a quarter of the primes at a time, not for all at once. An estimate.
pub const PRIMES_MOST_RESIDUES: usize = 1 << 20;

/// Most functions of a polynomial with no more terms go term by term, in linear time, not modulo primes. An estimate.
pub const FEW_TERMS: usize = 12;

/// From this length the logarithm of such a polynomial p is the integral of p'/p, not found as other functions are. An
/// estimate.
pub const LOG_QUOTIENT_LENGTH: usize = 512;

/// From this many terms a function goes by Taylor's formula in the transcendental part, not term by term. An estimate.
pub const TAYLOR_TERMS: usize = 24;

/// It does so with at most this many transcendental monomials. An estimate.
pub const TAYLOR_MOST_MONOMIALS: usize = 4;

/// A power k/2 with |k| odd and below this is a whole power times a root, not the exponential of a logarithm. An
/// estimate.
pub const HALF_POWER_TWICE_EXPONENT: i64 = 64;

// Products and sums of series

/// Shorter factors are multiplied by FLINT over Q, never modulo primes. An estimate.
pub const PRODUCT_PRIMES_LENGTH: usize = 24;

/// So are those with more terms than this for each bit of their numbers, since bounds take quadratic time. An estimate.
pub const PRODUCT_PRIMES_TERMS_FOR_EACH_BIT: u64 = 8;

/// A product of this many bits is found modulo primes, to save memory. An estimate, from FLINT's need of about fifteen
/// times the size of the result, against two; how those factors were found is not on record.
pub const PRODUCT_PRIMES_BITS: u64 = 1 << 24;

/// From this many pairs of keys, one product modulo primes replaces a product for each pair. An estimate.
pub const PRODUCT_PRIMES_PAIRS: usize = 100;

/// It does not if Kronecker's substitution would take more places than this for each term of the factors. An estimate.
pub const PRODUCT_PRIMES_MOST_WASTE: usize = 32;

/// A series with more terms than this may be held as FLINT's polynomials, not as a list. An estimate.
pub const DENSE_TERMS: usize = 8;

/// It is held and added so if that takes at most this many places for each term. An estimate.
pub const DENSE_PLACES_FOR_EACH_TERM: usize = 4;

/// Such a series is integrated by FLINT, not term by term, if it starts within this many steps of 0 and needs a
/// grid at most this much finer. An estimate.
pub const DENSE_INTEGRAL_STEPS: i64 = 8;

/// From this many terms a series in several variables is held as FLINT's polynomials, not as a map. An estimate.
pub const SLICED_TERMS: usize = 64;

// Coefficients

/// From this many products, coefficients are multiplied as FLINT's multivariate polynomials, not as scalars. An
/// estimate.
pub const RING_PRODUCTS: f64 = 24.0;

/// So is the n-th power of a sum of k terms, if n^(k - 1) is more than this. An estimate.
pub const RING_POWER_TERMS: f64 = 100.0;

/// They stay scalars if they have more atoms than this, since their terms are then too scattered. An estimate.
pub const RING_MOST_VARIABLES: usize = 64;

/// They do so if a power is higher than both this and the number of terms. An estimate.
pub const RING_MOST_DEGREE: usize = 64;

/// A longer number is shared by its copies, and by the expression that shows it, not copied. An estimate.
pub const MOST_COPIED_BITS: u64 = 2048;

/// From this many products, a sum of products of fractions is reduced once, not at each term. An estimate.
pub const COMMON_DENOMINATOR_PRODUCTS: usize = 6;

/// From this many bits a fraction is reduced by the small primes of its denominator, not by a plain gcd. An estimate.
pub const REDUCER_BITS: u64 = 1024;

/// From this many terms a sum of monomials is held as lists of its factors, not as a tree. An estimate.
pub const PACKED_SUM_TERMS: usize = 8;

/// From this many terms a polynomial that FLINT has computed stays in its ring. An estimate.
pub const KEPT_POLYNOMIAL_TERMS: usize = 64;

/// A series in several variables with this many terms is too long to read, so no shorter form of each coefficient is
/// sought. At 210 terms with three parameters, that search took a third of all instructions.
pub const UNREAD_SERIES_TERMS: usize = 48;

/// From this many terms those of a series are made as they are printed, not held as a tree. An estimate.
pub const DEFERRED_SUM_TERMS: usize = 1024;

// Threads

/// From this many bits a product of series has FLINT's threads, not one. An estimate.
pub const THREADED_PRODUCT_BITS: f64 = 4e6;

/// From this many products of terms, a sum of products of coefficients has two threads, not one. An estimate.
pub const THREADED_RING_PRODUCTS: usize = 2000;

/// From this order the operands of a sum or product are expanded on several threads, not in turn. An estimate.
pub const THREADED_OPERAND_ORDER: i64 = 100;

/// More operands than this are expanded in turn, since each thread needs a copy of the engine. An estimate.
pub const THREADED_MOST_OPERANDS: usize = 16;

// Expansion

/// A sum of this many powers of one function is expanded as a composition, not power by power. An estimate.
pub const COMPOSED_POWERS: usize = 16;

/// It is not if the order needs more powers than this for each one that occurs. An estimate.
pub const COMPOSED_DEGREES_FOR_EACH_POWER: usize = 4;

/// A trial of this many steps decides whether a constant is kept as one atom or multiplied out. In a series that is not
/// twice as long it is always multiplied out. An estimate.
pub const ABBREVIATION_TRIAL_STEPS: i64 = 8;

/// A further trial is made only if the series is this many times as long; otherwise it is multiplied out. An estimate.
pub const ABBREVIATION_TRIAL_SHARE: i64 = 8;

/// A linear equation whose coefficients have at most this many terms is solved by its recurrence, not by halves. An estimate.
pub const RECURRENCE_TERMS: usize = 12;

/// A longer sum in an equation is differentiated term by term, not as a whole for each occurrence of an unknown. An estimate.
pub const GRADIENT_SUM_TERMS: usize = 16;

/// After this many terms, an exponential, power or logarithm in a multiseries goes on by its recurrence, not by Taylor's
/// formula. An estimate.
pub const STREAM_RECURRENCE_TERMS: usize = 12;
