//! Permutations, as the image of each index.

/// The cycles of a permutation, each from its least member.
pub(crate) fn orbits(permutation: &[usize]) -> Vec<Vec<usize>> {
    let orbit =
        |start| std::iter::successors(Some(start), move |&i| Some(permutation[i]).filter(|&next| next != start));
    let is_least = |&start: &usize| orbit(start).all(|member| member >= start);
    (0..permutation.len()).filter(is_least).map(|start| orbit(start).collect()).collect()
}

pub(crate) fn inverse(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(from, &to)| inverse[to] = from);
    inverse
}
