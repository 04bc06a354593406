//! One sort for all that is ordered by a number. The standard one is compiled anew for each use,
//! and is large.

use crate::memory::{Buffer, Fallible};

/// Sorts keys, each with the place of its item.
#[inline(never)]
fn sort_keys(keys: &mut [(u64, usize)]) {
    keys.sort_unstable_by_key(|&(key, place)| u128::from(key) << u64::BITS | place as u128);
}

/// A key that orders as [`f64::total_cmp`] does.
#[inline]
fn key_of(number: f64) -> u64 {
    let bits = number.to_bits();
    if number.is_sign_negative() { !bits } else { bits | 1 << 63 }
}

/// Sorts by a rising number. Equal items keep their order.
pub fn sort_by<T>(items: &mut [T], number: impl Fn(&T) -> f64) -> Fallible<()> {
    let mut keys = Buffer::filled(items.len(), (0, 0))?;
    for (place, key) in keys.iter_mut().enumerate() {
        *key = (key_of(number(&items[place])), place);
    }
    sort_keys(&mut keys);
    // Each cycle of the permutation is followed once, and its places then point to themselves.
    for start in 0..items.len() {
        let mut place = start;
        loop {
            let from = core::mem::replace(&mut keys[place].1, place);
            if from == start || from == place {
                break;
            }
            items.swap(place, from);
            place = from;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use alloc::vec::Vec;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        let random = &mut Random::new(1);
        for len in 0..60 {
            let mut items = Vec::from_iter((0..len).map(|i| (random.below(21) as f64 - 10.0, i)));
            let mut expected = items.clone();
            expected.sort_by(|a, b| a.0.total_cmp(&b.0));
            sort_by(&mut items, |item| item.0).unwrap();
            assert_eq!(items, expected);
        }
    }
}
