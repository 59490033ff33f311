//! The operations that move lanes about, on each vector type that this CPU has.

use super::*;

struct Shuffles;

impl Dispatch for Shuffles {
    type Output = ();

    fn scalar(&self) -> Result<()> {
        Ok(())
    }

    fn vector<V: Vector>(&self) -> Result<()> {
        let value = |lane: usize, column: usize| V::Lane::wrap(100 * lane as i64 - column as i64);
        let column = |column: usize| V::indices().mul(V::of(100)).sub(V::of(column as i64));
        for (n, width) in [(4, 4), (7, 5), (35, 34), (35, 35)] {
            let (mut matrix, ones) = (vec![i64::MIN; n * n], vec![V::Lane::wrap(1); n * n]);
            let columns: Vec<_> = (0..width).collect();
            LaneRows::new(&mut matrix, n, V::indices())
                .write(&columns, Some(&ones), |&at| column(at));
            for (at, &entry) in matrix.iter().enumerate() {
                let column = (at % n + width).checked_sub(n).filter(|_| at / n < V::LANES);
                assert_eq!(
                    entry,
                    column.map_or(i64::MIN, |column| value(at / n, column).widen() + 1)
                );
            }
        }
        let columns = from_quads::<V>(|lane| [0, 1, 2, 3].map(|at| value(lane, at)));
        assert!((0..4).all(|at| columns[at].lanes() == column(at).lanes()));

        let table: Vec<_> = (0..70).map(|at| value(at, 7)).collect();
        let gathered = V::gather(&table, V::indices().mul(V::of(2)));
        assert!((0..V::LANES).all(|lane| gathered.lanes()[lane] == table[2 * lane]));
        for wild in [V::Lane::MIN, V::Lane::wrap(-1), V::Lane::wrap(70), V::Lane::MAX] {
            assert!(
                V::gather(&table, V::splat(wild)).lanes().iter().all(|lane| table.contains(lane))
            );
        }
        Ok(())
    }
}

#[test]
fn quads_and_gathers_put_each_lane_in_its_place() {
    for backend in Backend::available() {
        [0, 1 << 20, u64::MAX]
            .into_iter()
            .try_for_each(|bound| dispatch_from_16_bits(backend, bound, &Shuffles))
            .unwrap();
    }
}
