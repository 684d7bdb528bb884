//! Names that are commands or functions in other systems. None of them is taken for an unspecified function.

use branchwise_kernel::Error;

/// Names, and what to use in their place.
#[rustfmt::skip]
const REPLACED: &[(&str, &str)] = &[
    ("Solve NSolve FindRoot Roots Reduce solve fsolve nsolve solveset allroots realroots nroots find_root",
        "roots(p, x) solves a polynomial, and solve_series(equation, y, x) gives series solutions"),
    ("DSolve DSolveValue NDSolve AsymptoticDSolveValue AsymptoticSolve dsolve ode2 desolve", "solve_series(equations, y, x, x0, n) gives series solutions"),
    ("Root RootOf CRootOf", "use rootof(p, x, approximation)"),
    ("nseries lseries aseries fps powerseries Asymptotic MultiSeries laurent mtaylor asympt SeriesData", "use series(f, x, x0, n)"),
    ("SeriesCoefficient Coefficient CoefficientList coeff coeffs coeftayl ratcoef lcoeff tcoeff", "use coefficient(s, n) or coefficients(s)"),
    ("NLimit DiscreteLimit tlimit gruntz limit_seq", "use limit(f, x, x0)"),
    ("Derivative Diff Dt", "use diff(f, x, n) or f'(x)"),
    ("Integrate NIntegrate Integral Int int quad quad_qags romberg", "use integrate(e, t, a, b) inside series"),
    ("Sum NSum summation nsum nusum", "use sum(e, k, a, b)"),
    ("Product NProduct prod", "use product(e, k, a, b)"),
    ("Replace ReplaceAll ReplaceRepeated Subs subst algsubs ratsubst eval", "use subs(e, a=2)"),
    ("Simplify FullSimplify FunctionExpand PowerExpand ComplexExpand TrigReduce TrigExpand TrigToExp ExpToTrig Refine \
      Cancel combine radsimp radcan ratsimp trigsimp trigreduce trigexpand powsimp nsimplify cancel logcombine", "use simplify(e)"),
    ("Expand ExpandAll Collect collect ratexpand", "use expand(e)"),
    ("Factor FactorInteger Together together ifactor factorint", "use factor(e)"),
    ("Normal convert removeO", "truncate(s) drops the remainder of a series"),
    ("Det Determinant determinant", "use det([[a, b], [c, d]])"),
    ("InverseSeries reversion revert2", "use revert(s)"),
    ("PadeApproximant", "use pade(f, x, x0, m, n)"),
    ("Plot Plot3D ListPlot plot2d plot3d", "use plot(result, file)"),
    ("Assuming Element declare additionally", "use assume(facts)"),
    ("Clear ClearAll Remove kill restart unassign", "use clear(names)"),
    ("symbols Symbol", "a name needs no declaration; assume(a > 0) gives it a sign"),
    ("Function unapply lambdify define", "define a function as f(x) = x^2"),
    ("bfloat evalhf Rationalize", "N(e, digits) gives decimals"),
    ("Print lprint display pprint", "a statement's result is shown by itself"),
    ("Surd CubeRoot surd real_root", "use a power, with branch=real in series"),
    ("pow Power root", "write x^y"),
];

const OTHERS: &str = "\
    RSolve rsolve pdsolve pdesolve \
    Table Array Map Apply Range Select Module Block With Do For While Which Nest NestList Fold Length First Last Total \
    seq map makelist nops op lhs rhs numer denom num Numerator Denominator Apart apart partfrac degree Exponent Chop \
    Inverse Transpose Eigenvalues Dot Cross Norm Tr transpose invert eigenvals eigenvalues charpoly \
    LaplaceTransform InverseLaplaceTransform FourierTransform FourierSeries MellinTransform ZTransform laplace \
    invlaplace ilt fourier mellin ztrans laplace_transform fourier_series fourier_transform Maximize Minimize maximize \
    minimize GCD LCM gcd lcm igcd ilcm Quotient quo rem irem iquo Round round trunc IntegerPart FractionalPart Mod mod \
    frac Max Min max min Boole UnitStep Heaviside DiracDelta Dirac KroneckerDelta kron_delta csgn piecewise \
    Prime PrimePi EulerPhi MoebiusMu DivisorSigma PartitionsP PartitionsQ isprime ithprime primepi totient mobius \
    divisor_sigma numbpart npartitions BernoulliB EulerE BellB StirlingS1 StirlingS2 Stirling1 Stirling2 CatalanNumber \
    LucasL Fibonacci Multinomial Subfactorial Factorial2 Hyperfactorial BarnesG bernoulli bern euler bell stirling \
    stirling1 stirling2 catalan lucas fibonacci multinomial subfactorial factorial2 doublefactorial double_factorial \
    barnesg harmonic Pochhammer pochhammer QPochhammer QBinomial QGamma \
    sinc log10 log2 log1p expm1 atan2 arctan2 hypot cosec cosech cotan tg ctg arctg lg sgn versin haversine \
    Gudermannian logit expit sigmoid dilog li2 spence nielsen clausen lerchphi LerchPhi HurwitzZeta dirichlet_eta \
    DirichletEta DirichletBeta DirichletL RiemannSiegelZ RiemannSiegelTheta RiemannXi riemann_xi \
    erfinv erfcinv erf2 erfcx inverse_erf inverse_erfc dawson DawsonF faddeeva fresnels fresnelc FresnelS FresnelC \
    fresnel_s fresnel_c expint uppergamma lowergamma gammainc betainc gamma_incomplete beta_incomplete Ssi \
    hankel1 hankel2 HankelH1 HankelH2 struveh struvel AngerJ WeberE LommelS1 LommelS2 CylinderD CylinderU CylinderV \
    pcfd whitm whitw hyperu hyp0f1 hyp1f1 hyp2f1 meijerg MeijerG FoxH appellf1 AppellF1 MittagLefflerE marcumq \
    legendre assoc_legendre hermite laguerre assoc_laguerre chebyshevt chebyshevu gegenbauer jacobi ultraspherical Ynm \
    ellipf ellippi ellipj agm GaussAGM ArithmeticGeometricMean jtheta DedekindEta KleinInvariantJ ModularLambda \
    mathieuc mathieus Wrightomega wrightomega OwenT";

/// Families of functions, whose members add a capital, a digit or `_` to the stem.
const STEMS: &str = "\
    Jacobi jacobi_ Inverse inverse_ Elliptic elliptic_ Weierstrass Bessel bessel_ Spherical spherical_ Spheroidal Struve \
    struve_ Kelvin Hankel hankel_ Airy Scorer Whittaker Kummer kummer_ Hypergeometric Legendre legendre_ Hermite Laguerre \
    Chebyshev chebyshev_ Gegenbauer Zernike Mathieu Heun Coulomb Parabolic parabolic_ Neville Carlson Fresnel Gamma \
    gamma_ Beta Polynomial Matrix Find List Fourier expintegral_";

fn is_among(names: &str, name: &str) -> bool {
    names.split_ascii_whitespace().any(|known| known == name)
}

pub(crate) fn is_lacking(name: &str) -> bool {
    let is_member = |stem: &str| {
        // `gamma_1` and `Gamma2` are a user's own.
        let is_indexed = |rest: &str| rest.len() < 4 && ["Gamma", "gamma_", "Beta"].contains(&stem);
        name.strip_prefix(stem).is_some_and(|rest| {
            !is_indexed(rest) && rest.starts_with(|next: char| stem.ends_with('_') || !next.is_lowercase())
        })
    };
    name.len() > 1
        && (is_among(OTHERS, name)
            || REPLACED.iter().any(|row| is_among(row.0, name))
            || STEMS.split_ascii_whitespace().any(is_member))
}

/// The error for a call that is another system's, and that no rule has turned into one of ours.
pub(crate) fn refusal(name: &str) -> Error {
    let advice = REPLACED.iter().find(|row| is_among(row.0, name.trim_start_matches('.'))).map(|row| row.1.to_owned());
    let error = Error::unsupported(match name {
        ".." => "a range can stand only in a sum, a product or an integral".to_owned(),
        "$" => "`$` can stand only in diff(f, x$n)".to_owned(),
        _ => format!("{name}(...) is another system's, and Branchwise lacks it in this form"),
    });
    error.with_help(advice.unwrap_or_else(|| {
        "`help` lists what there is; a function of your own needs a definition, or another name".into()
    }))
}
