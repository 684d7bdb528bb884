//! Trigonometric functions of an odd series x*H(y), computed in y = x^2 at half the length.

use super::Function;
use super::image::{Field, Image};

/// The first `length` coefficients of the function of h, if h is odd and the function gains by it.
pub(super) fn apply(field: Field, function: &Function, h: &[u64], length: usize) -> Option<Vec<u64>> {
    let (is_tangent, half) = (matches!(function, Function::Tan | Function::Tanh), length.div_ceil(2));
    if !(is_tangent || matches!(function, Function::Sin | Function::Cos)) || h.iter().step_by(2).any(|c| *c != 0) {
        return None;
    }
    let sign = if matches!(function, Function::Tanh) { field.sub(0, 1) } else { 1 };
    let scale = if is_tangent { 1 } else { field.prime().div_ceil(2) };
    let angle: Vec<_> = h.iter().skip(1).step_by(2).map(|c| field.mul(*c, scale)).collect();
    let tangent = tangent(field, &angle, sign, half);
    // With t = tan(h/2), the sine is 2*t/(1 + t^2), and the cosine 2/(1 + t^2) - 1.
    let (value, offset) = match function {
        Function::Sin => (tangent.over(&secant_squared(&tangent, sign, half), half), 1),
        Function::Cos => (Image::new(field, &[1]).over(&secant_squared(&tangent, sign, half), half), 0),
        _ => (tangent, 1),
    };
    let mut spread = vec![0; length];
    for (to, from) in spread.iter_mut().skip(offset).step_by(2).zip(value.coefficients()) {
        *to = if is_tangent { *from } else { field.add(*from, *from) };
    }
    spread[0] = u64::from(offset == 0);
    Some(spread)
}

/// 1 + sign*t^2, for t = x*T(y).
fn secant_squared(tangent: &Image, sign: u64, length: usize) -> Image {
    let (field, square) = (tangent.field(), tangent.times(tangent, length - 1));
    let signed = square.coefficients().iter().map(|c| field.mul(*c, sign));
    Image::new(field, &[1].into_iter().chain(signed).collect::<Vec<_>>())
}

/// The T with x*T(y) = tan(x*H(y)), or tanh if the sign is -1. Newton's method solves atan(t) = h.
fn tangent(field: Field, angle: &[u64], sign: u64, length: usize) -> Image {
    let odd_numbers = || (1..).step_by(2);
    let (over_odd, mut terms) = (field.inverses(odd_numbers().take(length)), vec![angle.first().copied().unwrap_or(0)]);
    let lengths: Vec<_> = std::iter::successors(Some(length), |n| Some(n.div_ceil(2))).take_while(|n| *n > 1).collect();
    for length in lengths.into_iter().rev() {
        let (known, secant) = (terms.len(), secant_squared(&Image::new(field, &terms), sign, length));
        let derivative: Vec<_> = terms.iter().zip(odd_numbers()).map(|(c, odd)| field.mul(*c, odd)).collect();
        let slope = Image::new(field, &derivative).over(&secant, length);
        let at = |list: &[u64], index: usize| list.get(index).copied().unwrap_or(0);
        let error = |index| field.sub(at(angle, index), field.mul(at(slope.coefficients(), index), over_odd[index]));
        let step = Image::new(field, &(known..length).map(error).collect::<Vec<_>>()).times(&secant, length - known);
        terms.extend(step.coefficients());
        terms.resize(length, 0);
    }
    Image::new(field, &terms)
}
