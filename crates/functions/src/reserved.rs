//! The names that can stand for nothing but a function.

/// The list is closed, so that a new function takes no name from a script.
const RESERVED: &str = "\
    sqrt Sqrt cbrt exp Exp log ln Log sin Sin cos Cos tan Tan cot Cot sec Sec csc Csc sinh Sinh cosh Cosh tanh Tanh \
    coth Coth sech Sech csch Csch asin arcsin ArcSin acos arccos ArcCos atan arctan ArcTan asinh arcsinh arsinh \
    ArcSinh acosh arccosh arcosh ArcCosh atanh arctanh artanh ArcTanh acot arccot ArcCot asec arcsec ArcSec acsc \
    arccsc ArcCsc acoth arccoth ArcCoth asech arcsech ArcSech acsch arccsch ArcCsch abs Abs sign Sign signum floor \
    Floor ceiling Ceiling ceil re Re realpart im Im imagpart arg Arg carg argument conjugate Conjugate conj gamma \
    Gamma GAMMA loggamma LogGamma lnGAMMA log_gamma lgamma digamma trigamma polygamma PolyGamma factorial Factorial \
    binomial Binomial zeta Zeta stieltjes StieltjesGamma polylog PolyLog erf Erf erfc Erfc erfi Erfi Ei \
    ExpIntegralEi expintegral_ei Si SinIntegral expintegral_si Ci CosIntegral expintegral_ci Shi SinhIntegral \
    expintegral_shi Chi CoshIntegral expintegral_chi LambertW lambertw lambert_w ProductLog besselj BesselJ bessel_j \
    bessely BesselY bessel_y besseli BesselI bessel_i besselk BesselK bessel_k airyai AiryAi airy_ai airybi AiryBi \
    airy_bi airyaiprime AiryAiPrime airy_dai airybiprime AiryBiPrime airy_dbi elliptic_k elliptic_kc ellipk \
    elliptic_e elliptic_ec ellipe hyper HypergeometricPFQ hypergeom hypergeometric fuss_catalan fuss_catalan_gf brn \
    mat O";

/// Whether the name of a function is kept for it. Any other may also name a parameter, a variable, or an unspecified
/// function with another number of arguments.
pub fn is_reserved(name: &str) -> bool {
    name.starts_with('_') || RESERVED.split(' ').any(|reserved| reserved == name)
}
