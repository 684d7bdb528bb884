//! Elementary and special functions of balls, on their principal branches.

use flint3_sys::*;

use crate::ball::RawBall;
use crate::{Ball, Integer, trial};

macro_rules! unary {
    ($output:ident; $($name:ident: $function:path),+ $(,)?) => {$(
        pub fn $name(&self) -> Ball {
            let mut out = self.$output();
            // SAFETY: initialised, distinct balls; any input is allowed.
            unsafe { $function(&mut out.raw.0, &self.raw.0, self.precision) };
            out
        }
    )+};
}

/// A number after the output is a flag that each of the functions takes before its precision.
macro_rules! binary {
    ($output:ident; $($name:ident: $function:path),+ $(,)?) => {
        $(binary!(@ $output, $name, $function);)+
    };
    ($output:ident, $flag:literal; $($name:ident: $function:path),+ $(,)?) => {
        $(binary!(@ $output, $name, $function, $flag);)+
    };
    (@ $output:ident, $name:ident, $function:path $(, $flag:literal)?) => {
        pub fn $name(&self, other: &Ball) -> Ball {
            let mut out = if self.precision < other.precision { other } else { self }.$output();
            // SAFETY: initialised balls and a distinct output; any input is allowed.
            unsafe { $function(&mut out.raw.0, &self.raw.0, &other.raw.0, $($flag,)? out.precision) };
            out
        }
    };
}

impl Ball {
    /// A zero to hold a special function, whose time depends on more than the precision.
    fn special_output(&self) -> Ball {
        trial::leave();
        self.output()
    }

    unary! {
        output;
        inverse: acb_inv, sqrt: acb_sqrt, exp: acb_exp, exp_pi_i: acb_exp_pi_i, log: acb_log,
        sin: acb_sin, cos: acb_cos, tan: acb_tan,
        sinh: acb_sinh, cosh: acb_cosh, tanh: acb_tanh,
        asin: acb_asin, acos: acb_acos, atan: acb_atan, asinh: acb_asinh, acosh: acb_acosh, atanh: acb_atanh,
        sign: acb_sgn, gamma: acb_gamma, reciprocal_gamma: acb_rgamma, loggamma: acb_lgamma,
    }

    unary! {
        special_output;
        erf: acb_hypgeom_erf, erfc: acb_hypgeom_erfc, erfi: acb_hypgeom_erfi,
        ei: acb_hypgeom_ei, si: acb_hypgeom_si, ci: acb_hypgeom_ci, shi: acb_hypgeom_shi, chi: acb_hypgeom_chi,
        elliptic_k: acb_elliptic_k, elliptic_e: acb_elliptic_e,
    }

    binary!(output; pow: acb_pow);

    // `self` is the order and `other` the argument.
    binary! {
        special_output;
        polygamma: acb_polygamma, polylog: acb_polylog,
        bessel_j: acb_hypgeom_bessel_j, bessel_y: acb_hypgeom_bessel_y,
        bessel_i: acb_hypgeom_bessel_i, bessel_k: acb_hypgeom_bessel_k,
        hurwitz_zeta: acb_dirichlet_hurwitz,
    }

    // `self` is the order of a gamma function, or the amplitude of an elliptic integral.
    binary! {
        special_output, 0;
        upper_gamma: acb_hypgeom_gamma_upper, lower_gamma: acb_hypgeom_gamma_lower,
        elliptic_f: acb_elliptic_f, incomplete_elliptic_e: acb_elliptic_e_inc,
    }

    /// The integrals of sin(pi*t^2/2) and cos(pi*t^2/2).
    pub fn fresnel(&self) -> [Ball; 2] {
        let mut out = [self.special_output(), self.output()];
        let [sine, cosine] = out.each_mut().map(|ball| &raw mut ball.raw.0);
        // SAFETY: three initialised, distinct balls.
        unsafe { acb_hypgeom_fresnel(sine, cosine, &self.raw.0, 1, self.precision) };
        out
    }

    /// The inverse error function of the real part, which is unknown outside (-1, 1).
    pub fn inverse_erf(&self) -> Ball {
        let mut out = self.special_output();
        // SAFETY: initialised, distinct real balls; any input is allowed.
        unsafe { arb_hypgeom_erfinv(&mut out.raw.0.real, &self.raw.0.real, self.precision) };
        out
    }

    /// The sum of self^k/(k + shift)^order, and its continuation.
    pub fn lerch_phi(&self, order: &Ball, shift: &Ball) -> Ball {
        let mut out = self.special_output();
        // SAFETY: initialised balls and a distinct output; any input is allowed.
        unsafe { acb_dirichlet_lerch_phi(&mut out.raw.0, &self.raw.0, &order.raw.0, &shift.raw.0, self.precision) };
        out
    }

    /// Jacobi's four theta functions, of period 2 in this ball.
    pub fn theta(&self, tau: &Ball) -> [Ball; 4] {
        let mut out = [self.special_output(), self.output(), self.output(), self.output()];
        let [a, b, c, d] = out.each_mut().map(|ball| &raw mut ball.raw.0);
        // SAFETY: initialised balls and distinct outputs. Off the upper half-plane the values are unknown.
        unsafe { acb_modular_theta(a, b, c, d, &self.raw.0, &tau.raw.0, self.precision) };
        out
    }

    pub fn lambert_w(&self, branch: &Integer) -> Ball {
        trial::leave();
        let mut out = self.output();
        // SAFETY: initialised, distinct balls; any branch is allowed.
        unsafe { acb_lambertw(&mut out.raw.0, &self.raw.0, &branch.0, 0, self.precision) };
        out
    }

    /// Ai, Ai', Bi and Bi'.
    pub fn airy(&self) -> [Ball; 4] {
        trial::leave();
        let mut out = [self.output(), self.output(), self.output(), self.output()];
        let [a, b, c, d] = out.each_mut().map(|ball| &raw mut ball.raw.0);
        // SAFETY: five initialised, distinct balls.
        unsafe { acb_hypgeom_airy(a, b, c, d, &self.raw.0, self.precision) };
        out
    }

    /// The generalised hypergeometric function of this ball.
    pub fn hypergeometric(&self, upper: &[Ball], lower: &[Ball]) -> Ball {
        trial::leave();
        let raw = |balls: &[Ball]| balls.iter().map(|ball| ball.raw.clone()).collect::<Vec<RawBall>>();
        let (a, b, mut out) = (raw(upper), raw(lower), self.output());
        let (p, q) = (a.len() as i64, b.len() as i64);
        // SAFETY: `RawBall` is a transparent wrapper, so each vector is an array of that many balls.
        unsafe {
            acb_hypgeom_pfq(&mut out.raw.0, a.as_ptr().cast(), p, b.as_ptr().cast(), q, &self.raw.0, 0, self.precision);
        }
        out
    }

    /// A derivative, from a function that writes so many Taylor coefficients to an array.
    fn by_jet(&self, order: usize, fill: impl FnOnce(acb_ptr, i64)) -> Ball {
        trial::leave();
        let Some(factorial) = (order < 1 << 16).then(|| Integer::factorial(order as u64).ok()).flatten() else {
            return Ball::unknown(self.precision());
        };
        let mut jet = vec![RawBall::default(); order + 1];
        // `RawBall` is a transparent wrapper, so the vector is an array of that many balls.
        fill(jet.as_mut_ptr().cast(), jet.len() as i64);
        Ball { raw: jet.swap_remove(order), precision: self.precision }
            * Ball::from_rational(&factorial.into(), self.precision())
    }

    /// The derivative of Riemann's zeta function of this order.
    pub fn zeta_derivative(&self, order: usize) -> Ball {
        // SAFETY: an array of that many initialised balls, and a distinct input.
        self.by_jet(order, |jet, length| unsafe { acb_dirichlet_zeta_jet(jet, &self.raw.0, 0, length, self.precision) })
    }

    /// The derivative of Hurwitz's zeta function of `shift`, in its order, which is this ball.
    pub fn hurwitz_zeta_derivative(&self, shift: &Ball, order: usize) -> Ball {
        // SAFETY: an array of that many initialised balls, and distinct inputs.
        self.by_jet(order, |jet, length| unsafe {
            _acb_poly_zeta_cpx_series(jet, &self.raw.0, &shift.raw.0, 0, length, self.precision);
        })
    }

    /// The derivative of the polylogarithm of `z`, in its order, which is this ball.
    pub fn polylog_derivative(&self, z: &Ball, order: usize) -> Ball {
        // SAFETY: an array of that many initialised balls, and distinct inputs.
        self.by_jet(order, |jet, length| unsafe {
            _acb_poly_polylog_cpx(jet, &self.raw.0, &z.raw.0, length, self.precision)
        })
    }

    /// The Stieltjes constant of this index.
    pub fn stieltjes(index: u32, precision: u32) -> Ball {
        Ball::from_i64(1, precision).hurwitz_stieltjes(index)
    }

    /// The same, for Hurwitz's zeta function of this ball.
    pub fn hurwitz_stieltjes(&self, index: u32) -> Ball {
        let (mut out, index) = (self.special_output(), Integer::from(i64::from(index)));
        // SAFETY: the index is not negative, and the balls are distinct.
        unsafe { acb_dirichlet_stieltjes(&mut out.raw.0, &index.0, &self.raw.0, out.precision) };
        out
    }
}
