//! Words on the letters 0 and 1, and their products.

use std::collections::BTreeMap;

use branchwise_kernel::{Integer, Rational, Result, budget};

pub type Word = Vec<u8>;

/// The multiple of each word.
pub type Combination = BTreeMap<Word, Rational>;

pub fn from_indices(indices: &[i64], greatest_weight: i64) -> Option<Word> {
    let is_allowed = indices.iter().all(|index| (0..=greatest_weight).contains(index))
        && indices.iter().map(|index| *index.max(&1)).sum::<i64>() <= greatest_weight;
    let letters = |index: &i64| std::iter::repeat_n(0, (*index).max(1) as usize - 1).chain([u8::from(*index > 0)]);
    is_allowed.then(|| indices.iter().flat_map(letters).collect())
}

pub fn indices(word: &[u8]) -> Vec<i64> {
    let indices = |run: &[u8]| if run.ends_with(&[1]) { vec![run.len() as i64] } else { vec![0; run.len()] };
    word.split_inclusive(|letter| *letter == 1).flat_map(indices).collect()
}

pub fn swapped(word: &[u8]) -> Word {
    word.iter().map(|letter| 1 - letter).collect()
}

/// The word of the same integral, taken from 1 to 0.
pub fn dual(word: &[u8]) -> Word {
    word.iter().rev().map(|letter| 1 - letter).collect()
}

pub fn add(sum: &mut Combination, word: Word, multiple: Rational) {
    let total = sum.remove(&word).unwrap_or_default() + multiple;
    if !total.is_zero() {
        sum.insert(word, total);
    }
}

/// Adds a combination with these letters before each of its words.
fn add_prefixed(sum: &mut Combination, prefix: &[u8], combination: &Combination) {
    combination.iter().for_each(|(word, multiple)| add(sum, [prefix, word].concat(), multiple.clone()));
}

/// The product of two integrals.
pub fn shuffle(left: &[u8], right: &[u8]) -> Result<Combination> {
    budget::poll()?;
    if left.is_empty() || right.is_empty() {
        return Ok([([left, right].concat(), 1.into())].into());
    }
    let mut sum = Combination::new();
    add_prefixed(&mut sum, &left[..1], &shuffle(&left[1..], right)?);
    add_prefixed(&mut sum, &right[..1], &shuffle(left, &right[1..])?);
    Ok(sum)
}

/// The product of two nested sums, whose words end with 1.
pub fn stuffle(left: &[u8], right: &[u8]) -> Combination {
    let first = |word: &[u8]| word.iter().position(|letter| *letter == 1);
    let (Some(i), Some(j)) = (first(left), first(right)) else { return [([left, right].concat(), 1.into())].into() };
    let mut sum = Combination::new();
    add_prefixed(&mut sum, &left[..=i], &stuffle(&left[i + 1..], right));
    add_prefixed(&mut sum, &right[..=j], &stuffle(left, &right[j + 1..]));
    add_prefixed(&mut sum, &[&vec![0; i + 1], &right[..=j]].concat(), &stuffle(&left[i + 1..], &right[j + 1..]));
    sum
}

/// The function as a polynomial in log(z), whose coefficients have no word that ends with 0.
pub fn without_last_zeros(word: &[u8]) -> Result<Vec<Combination>> {
    let last = word.iter().rposition(|letter| *letter == 1);
    let zeros = word.len() - last.map_or(0, |last| last + 1);
    let part = |power: usize| {
        let scale = Rational::from(Integer::factorial(power as u64)?).inverse()?;
        let Some(last) = last else { return Ok((power == zeros).then(|| (Word::new(), scale)).into_iter().collect()) };
        let scale = if (zeros - power).is_multiple_of(2) { scale } else { -scale };
        let mixed = shuffle(&word[..last], &vec![0; zeros - power])?;
        Ok(mixed.into_iter().map(|(word, multiple)| ([word, vec![1]].concat(), multiple * &scale)).collect())
    };
    (0..=zeros).map(part).collect()
}

/// The function as a polynomial in -log(1 - z), whose coefficients have no word that starts with 1.
pub fn without_first_ones(word: &[u8]) -> Result<Vec<Combination>> {
    let back = |part: Combination| part.into_iter().map(|(word, multiple)| (dual(&word), multiple)).collect();
    Ok(without_last_zeros(&dual(word))?.into_iter().map(back).collect())
}

/// The function of a word that ends with 1, in those of z/(z - 1).
pub fn pfaff(word: &[u8]) -> Combination {
    let sign = if word.iter().filter(|letter| **letter == 1).count() % 2 == 0 { 1 } else { -1 };
    word.iter().rev().fold([(Word::new(), sign.into())].into(), |tails, letter| {
        let mut sum = Combination::new();
        (*letter..=1).for_each(|first| add_prefixed(&mut sum, &[first], &tails));
        sum
    })
}
