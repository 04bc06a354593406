use super::*;
use crate::control::Random;
use crate::vision::numeric::{Vec3, gaussian, sqrt};

/// Holds each operation to its definition, lane by lane.
fn check<V: Lanes>(tolerance: f64) {
    let random = &mut Random::new(1);
    let assert_near = |a: f64, b: f64| assert!((a - b).abs() <= tolerance * (1.0 + b.abs()));
    for _ in 0..20 {
        let (mut four, mut point) = ([V::splat(0.0); 4], Triple::<V>::splat(Vec3::ZERO));
        for lane in 0..V::COUNT {
            four.iter_mut().for_each(|lanes| lanes.set(lane, gaussian(random)));
            point.set(lane, Vec3::random_unit(random));
        }
        for (sum, lanes) in V::sums(four).into_iter().zip(four) {
            assert_near(sum, (0..V::COUNT).map(|lane| lanes.get(lane)).sum());
            assert_eq!(
                lanes.least(),
                (0..V::COUNT).map(|lane| lanes.get(lane)).fold(f64::MAX, f64::min)
            );
        }
        let ([a, b, c, d], [first, second]) = (four, point.tangents());
        for lane in 0..V::COUNT {
            let [x, y, z, w] = four.map(|lanes| lanes.get(lane));
            assert_near(((a + b) * -c).get(lane), (x + y) * -z);
            assert_near(((a - b) / d).get(lane), (x - y) / w);
            assert_near(a.mul_add(b, c).get(lane), x * y + z);
            assert_near((a * a).sqrt().get(lane), sqrt(x * x));
            assert_eq!(a.if_below(b, c, d).get(lane), if x < y { z } else { w });
            assert_eq!(a.lanes_below(b) >> lane & 1 == 1, x < y);
            assert_eq!(a.clamped(0.5).get(lane), x.clamp(-0.5, 0.5));
            assert_near(first.dot(second).get(lane), 0.0);
            assert_near(first.cross(second).dot(point).get(lane).abs(), 1.0);
        }
        assert_eq!(V::splat(f64::NAN).lanes_below(a) | a.lanes_below(a), 0);
    }
}

struct Check;

impl Kernel for Check {
    type Output = ();

    fn run<S: Lanes, D: Lanes>(self) {
        check::<S>(1e-6);
        check::<D>(1e-14);
    }
}

#[test]
fn registers_compute_as_single_numbers_do() {
    run(Check);
    Check.run::<f32, f64>();
}
