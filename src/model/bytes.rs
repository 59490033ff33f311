//! A model as bytes, to be stored or sent to another process.
//!
//! The bytes hold the scaled integers, so no decision about the data is made a second time, and a
//! later release reads the very same instance. They are the [`SIGNATURE`] and then a sequence of
//! little-endian 64-bit words. A list is its length and then its items, and a text is a list of
//! bytes. [`Model::to_bytes`] shows the order of the fields.

use super::{Model, Origin};
use crate::error::{Error, Result};
use crate::memory;
use crate::problem::{Graph, Instance, Lop, Problem, Qap, Route, Scale, Sense, Tsp};

/// The first bytes, of which the last is the version of the format.
const SIGNATURE: &[u8; 8] = b"reach\0\0\x01";

/// Stands for the end of a path that is not fixed.
const FREE_END: i64 = -1;

impl Model {
    /// The model as bytes, which [`from_bytes`](Self::from_bytes) of this and every later release
    /// reads on any machine.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (mut out, instance) = (Writer(SIGNATURE.to_vec()), &self.instance);
        let tables = self.as_qap().map_or([instance.scale(), Scale::ONE], Qap::scales);
        let scales = tables.map(|scale| [scale.decimals().into(), scale.is_exact().into()]);
        out.words(instance.sizes().map(|size| size as i64))?;
        out.words(scales.as_flattened().iter().copied())?;
        match instance {
            Instance::Lop(lop) => {
                out.text("lop")?;
                out.words(lop.weights().iter().copied())?;
            }
            Instance::Graph(graph) => {
                out.text("graph")?;
                out.pairs(graph.arcs().map(|(from, to, _)| (from, to)))?;
                out.words(graph.arcs().map(|(.., weight)| weight))?;
            }
            Instance::Tsp(_) => out.text("tsp").and_then(|()| out.route(&instance.to_route()?))?,
            Instance::Route(route) => out.text("route").and_then(|()| out.route(route))?,
            Instance::Qap(qap) => {
                out.text("qap")?;
                for table in [qap.a(), qap.b(), qap.linear().unwrap_or_default()] {
                    out.words(table.iter().copied())?;
                }
                out.pairs(qap.pins().iter().copied())?;
                out.text(qap.sense().name())?;
            }
        }
        out.words([self.origin.is_coarse, self.origin.has_reversals].map(i64::from))?;
        let [labels, position_labels] =
            [&self.labels, &self.position_labels].map(|it| it.as_deref().unwrap_or_default());
        let (name, read_as) = (self.name.as_slice(), self.read_as.as_slice());
        for texts in [labels, position_labels, &self.warnings, name, read_as] {
            out.words([texts.len() as i64])?;
            texts.iter().try_for_each(|text| out.text(text))?;
        }
        Ok(out.0)
    }

    /// The model that [`to_bytes`](Self::to_bytes) wrote.
    ///
    /// # Errors
    /// If the bytes are damaged or from a later release, or memory runs out.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut input = Reader(bytes.strip_prefix(SIGNATURE).ok_or(Error::NoModel)?);
        let sizes = input.array::<2>()?.map(|size| size as usize);
        let [first, is_first_exact, second, is_second_exact] = input.array()?;
        let scales =
            [Scale::restored(first, is_first_exact)?, Scale::restored(second, is_second_exact)?];
        let (n, scale) = (sizes[0], scales[0]);
        let instance = match &*input.text()? {
            "lop" => Lop::scaled(n, input.words()?, scale)?.into(),
            "graph" => {
                let arcs = input.pairs()?.into_iter().zip(input.words()?);
                let arcs = Graph::checked_arcs(n, arcs.map(|((from, to), it)| (from, to, it)))?;
                Graph::scaled(n, arcs, scale)?.into()
            }
            "tsp" => Some(input.route(n, scale)?)
                .filter(|route| route.is_symmetric())
                .ok_or(Error::NoModel)?
                .tsp()
                .clone()
                .into(),
            "route" => input.route(n, scale)?.into(),
            "qap" => {
                let tables = [input.words()?, input.words()?, input.words()?];
                let (pins, sense) = (input.pairs()?, input.text()?.parse::<Sense>()?);
                Qap::restored(sizes, tables, scales)?.with_pins(&pins)?.with_sense(sense)?.into()
            }
            _ => return Err(Error::NoModel),
        };
        let [is_coarse, has_reversals] = input.array()?.map(|flag| flag != 0);
        let [labels, position_labels] =
            [input.texts()?, input.texts()?].map(|it| Some(it).filter(|it| !it.is_empty()));
        let model = Self {
            instance,
            labels,
            position_labels,
            warnings: input.texts()?,
            name: input.texts()?.pop(),
            read_as: input.texts()?.pop(),
            origin: Origin { is_coarse, has_reversals, ..Origin::default() },
        };
        input.0.is_empty().then_some(model).ok_or(Error::NoModel)
    }
}

struct Writer(Vec<u8>);

impl Writer {
    /// Begins a list of `length` items, and makes room for them.
    fn begin(&mut self, length: usize, item_bytes: usize) -> Result<()> {
        memory::reserve(&mut self.0, 8 + length * item_bytes)?;
        self.0.extend((length as u64).to_le_bytes());
        Ok(())
    }

    fn words(
        &mut self,
        words: impl IntoIterator<Item = i64, IntoIter: ExactSizeIterator>,
    ) -> Result<()> {
        let words = words.into_iter();
        self.begin(words.len(), 8).map(|()| self.0.extend(words.flat_map(i64::to_le_bytes)))
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.begin(text.len(), 1).map(|()| self.0.extend(text.bytes()))
    }

    /// Writes the first of each pair, and then the second of each.
    fn pairs(
        &mut self,
        pairs: impl ExactSizeIterator<Item = (usize, usize)> + Clone,
    ) -> Result<()> {
        self.words(pairs.clone().map(|pair| pair.0 as i64))?;
        self.words(pairs.map(|pair| pair.1 as i64))
    }

    fn route(&mut self, route: &Route) -> Result<()> {
        let (n, points) = (route.size(), route.points());
        self.text(points.map_or("", |(_, metric)| metric.name()))?;
        let distance = |at| route.distance(at / n, at % n).unwrap_or(Route::MISSING);
        match points {
            Some((all, _)) => self.words(all.as_flattened().iter().map(|x| x.to_bits() as i64))?,
            None => self.words((0..n * n).map(distance))?,
        }
        let ends = route.ends().into_iter().flatten();
        self.words(Vec::from_iter(ends.map(|end| end.map_or(FREE_END, |stop| stop as i64))))?;
        self.pairs(route.fixed_edges().iter().copied())
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// The bytes of the next list's items. Its length is checked before anything is allocated.
    fn list(&mut self, item_bytes: u64) -> Result<&'a [u8]> {
        let (length, rest) = self.0.split_first_chunk().ok_or(Error::NoModel)?;
        let bytes = usize::try_from(u64::from_le_bytes(*length).saturating_mul(item_bytes));
        let (items, rest) =
            bytes.ok().and_then(|it| rest.split_at_checked(it)).ok_or(Error::NoModel)?;
        self.0 = rest;
        Ok(items)
    }

    fn words(&mut self) -> Result<Vec<i64>> {
        memory::collected(self.list(8)?.as_chunks().0.iter().map(|&it| i64::from_le_bytes(it)))
    }

    fn array<const N: usize>(&mut self) -> Result<[i64; N]> {
        self.words()?.try_into().or(Err(Error::NoModel))
    }

    fn text(&mut self) -> Result<String> {
        String::from_utf8(self.list(1)?.to_vec()).or(Err(Error::NoModel))
    }

    fn texts(&mut self) -> Result<Vec<String>> {
        let [count] = self.array()?;
        (0..count).map(|_| self.text()).collect()
    }

    fn pairs(&mut self) -> Result<Vec<(usize, usize)>> {
        let pairs = self.words()?.into_iter().zip(self.words()?);
        memory::collected(pairs.map(|(first, second)| (first as usize, second as usize)))
    }

    fn route(&mut self, n: usize, scale: Scale) -> Result<Route> {
        let (metric, words) = (self.text()?, self.words()?);
        let mut route = match &*metric {
            "" => Route::scaled(n, words, scale)?,
            name => {
                let points = bytemuck::cast_slice::<i64, f64>(&words).as_chunks::<3>().0;
                Route::from_tsp(&Tsp::from_points(points, name.parse()?)?)?
            }
        };
        if let [start, end] = self.words()?[..] {
            let [start, end] = [start, end].map(|it| (it != FREE_END).then_some(it as usize));
            route = route.path(start, end)?;
        }
        route.with_fixed_edges(&self.pairs()?)
    }
}
