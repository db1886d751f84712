use itertools::Itertools;
use rand::RngExt as _;
use rand::seq::SliceRandom;

use super::*;
use crate::arith::{Integer, Ring};
use crate::control::Control;
use crate::linalg::Matrix;
use crate::poly::AnyRing;

fn from_cycles(degree: usize, generators: &[&[&[i64]]]) -> PermGroup {
    let perm = |cycles: &&[&[i64]]| {
        let cycles = cycles.iter().map(|c| c.iter().map(|&p| p.into()).collect()).collect_vec();
        Perm::from_user_cycles(degree, &cycles).unwrap()
    };
    PermGroup::new(degree, generators.iter().map(perm).collect())
}

#[test]
fn chains_and_classes_agree_with_brute_force() {
    let mut rng = Control::default().rng("groups");
    for _ in 0..150 {
        let n = rng.random_range(1..=8);
        let mut random_perm = || {
            let mut images = (0..n as u32).collect_vec();
            images.shuffle(&mut rng);
            Perm::new(images).pow(&rng.random_range(1..5).into())
        };
        let (generators, outsider) = (vec![random_perm(), random_perm()], random_perm());
        let group = PermGroup::new(n, generators.clone());
        let Some(all) = orbit(group.identity(), &generators, Perm::mul, 3000) else { continue };
        assert_eq!(*group.order(), all.len().into());
        assert_eq!(
            group.elements().unwrap().filter(|g| all.contains(g)).unique().count(),
            all.len()
        );
        assert_eq!(group.contains(&outsider), all.contains(&outsider));
        let fixing = all.iter().filter(|g| g.image(0) == 0).count();
        assert_eq!(
            *PermGroup::new(n, group.stabilizer(&[0]).generators().to_vec()).order(),
            fixing.into()
        );
        let mut covered = Vec::new();
        for class in group.classes().unwrap() {
            let g = &class.representative;
            let conjugates = orbit(g.clone(), &generators, Perm::conjugate, 3000).unwrap();
            assert_eq!(class.size, conjugates.len().into());
            let search = backtrack::Conjugator::new(&group, g);
            assert_eq!(search.centralizer().order() * &class.size, all.len().into());
            let other = group.random(&mut rng);
            assert_eq!(search.conjugate_to(&other).is_some(), conjugates.contains(&other));
            covered.extend(conjugates);
        }
        assert!(covered.len() == all.len() && covered.iter().all_unique());
    }
}

/// The order and the number of classes are those of the Atlas of Finite Groups.
#[test]
fn the_largest_mathieu_group_is_not_listed() {
    let m24 = from_cycles(
        24,
        &[
            &[&(1..=23).collect_vec()],
            &[&[3, 17, 10, 7, 9], &[4, 13, 14, 19, 5], &[8, 18, 11, 12, 23], &[15, 20, 22, 21, 16]],
            &[
                &[1, 24],
                &[2, 23],
                &[3, 12],
                &[4, 16],
                &[5, 18],
                &[6, 10],
                &[7, 20],
                &[8, 14],
                &[9, 21],
                &[11, 17],
                &[13, 22],
                &[15, 19],
            ],
        ],
    );
    assert_eq!(*m24.order(), 244_823_040.into());
    assert_eq!(m24.classes().unwrap().len(), 26);
}

#[test]
fn standard_groups_have_their_stated_orders() {
    for n in 3..12 {
        for group in
            [standard::symmetric, standard::alternating, standard::cyclic, standard::dihedral]
                .map(|make| make(n))
        {
            assert_eq!(PermGroup::new(n, group.generators().to_vec()).order(), group.order());
        }
    }
}

fn weyl_group(n: usize, edges: &[(usize, usize)]) -> MatrixGroup {
    let z = AnyRing::integers();
    let cartan = |i, j| {
        if i == j { 2 } else { -i64::from(edges.contains(&(i, j)) || edges.contains(&(j, i))) }
    };
    let reflection = |k| {
        Matrix::from_fn(n, n, |i, j| z.int(i64::from(i == j) - i64::from(j == k) * cartan(i, k)))
    };
    MatrixGroup::new(&z, n, (0..n).map(reflection).collect()).unwrap()
}

#[test]
fn weyl_groups_are_finite_and_affine_ones_are_not() {
    let edges = [(0, 2), (1, 3), (2, 3), (3, 4), (4, 5), (5, 6), (6, 7), (7, 8)];
    let e8 = weyl_group(8, &edges);
    assert_eq!(e8.order().unwrap(), Integer::from(696_729_600));
    assert_eq!(e8.action().unwrap().perms().classes().unwrap().len(), 112);
    let (z, minus_one) = (e8.ring(), e8.ring().int(-1));
    assert!(e8.contains(&Matrix::diagonal(z, &vec![minus_one.clone(); 8])).unwrap());
    assert!(!weyl_group(6, &edges).contains(&Matrix::diagonal(z, &vec![minus_one; 6])).unwrap());
    assert!(!weyl_group(9, &edges).is_finite().unwrap());
    assert!(!weyl_group(3, &[(0, 1), (1, 2), (2, 0)]).is_finite().unwrap());
}
