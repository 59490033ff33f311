//! A known instance, saved with any mix of habits and with hostile names, gives its own weights or a
//! message. It never gives other weights in silence.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::*;

const ROUNDS: usize = 3000;

const NAMES: [&str; 30] = [
    "Ash",
    "Elm",
    "Oak",
    "Fir",
    "Yew",
    "Box",
    "Bay 2",
    "Ha Long",
    "Da Lat",
    "x",
    "y",
    "lat",
    "lon",
    "from",
    "to",
    "name",
    "Total",
    "Sum",
    "All",
    "#1",
    "# two",
    "%",
    "NA",
    "1860",
    "7",
    "Oak, upper",
    "St. \"J\"",
    "5 km",
    "inf",
    "Élm;2",
];

/// The ordinary ones come first.
const ORDINARY_NAMES: usize = 7;

struct Writer {
    random: Xoshiro256PlusPlus,
    delimiter: &'static str,
    has_decimal_comma: bool,
    groups_thousands: bool,
    quotes_words: bool,
    file: String,
}

impl Writer {
    fn new(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let delimiter = [",", ";", "\t", " "][random.random_range(0..4)];
        let has_decimal_comma = delimiter == ";" || random.random_ratio(1, 8);
        let (groups_thousands, quotes_words) = (random.random_ratio(1, 5), random.random());
        let mut writer = Self {
            random,
            delimiter,
            has_decimal_comma,
            groups_thousands,
            quotes_words,
            file: String::new(),
        };
        writer.file = writer.pick(&["", "", "Results\n", "# saved by us\n", "\u{feff}"]).into();
        writer
    }

    fn pick<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.random.random_range(0..all.len())]
    }

    fn one_in(&mut self, times: u32) -> bool {
        self.random.random_ratio(1, times)
    }

    fn names(&mut self, n: usize) -> Vec<String> {
        let mut names = match self.random.random_range(0..4) {
            0 => return (0..n).map(|at| (at + 1).to_string()).collect(),
            1 => NAMES[..ORDINARY_NAMES].to_vec(),
            _ => NAMES.to_vec(),
        };
        names.shuffle(&mut self.random);
        names[..n].iter().map(|name| name.to_string()).collect()
    }

    fn number(&self, value: f64) -> String {
        let (decimal, group) = if self.has_decimal_comma { (",", ".") } else { (".", ",") };
        let mut text = value.to_string().replace('.', decimal);
        if self.groups_thousands && value >= 1000.0 {
            text.insert_str(text.find(decimal).unwrap_or(text.len()) - 3, group);
        }
        text
    }

    fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let written = |cell: String| {
            let is_word = cell.contains(char::is_alphabetic) && self.quotes_words;
            let is_lost = cell.is_empty() && self.delimiter == " ";
            match is_word || is_lost || cell.contains(self.delimiter) || cell.contains('"') {
                true => format!("\"{}\"", cell.replace('"', "\"\"")),
                false => cell,
            }
        };
        self.file += &Vec::from_iter(cells.into_iter().map(written)).join(self.delimiter);
        let end = self.pick(&["\n", "\n", "\n", "\n", "\n", "\r\n", "\n\n", "\n# checked\n"]);
        self.file += end;
    }

    /// Weights from 1, which are halves or reach into the thousands now and then.
    fn weights(&mut self, n: usize, is_symmetric: bool) -> Vec<Vec<f64>> {
        let (top, unit) = self.pick(&[(9, 1.0), (99, 1.0), (99, 0.5), (2500, 1.0)]);
        let mut rows = vec![vec![0.0; n]; n];
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))).filter(|(i, j)| i != j) {
            // With nothing like `870` beside it, no reader can tell `1.200` from a decimal.
            let range = if top > 999 && i * j == 0 { 10..=999 } else { 1..=top };
            let fresh = f64::from(self.random.random_range(range)) * unit;
            rows[i][j] = if is_symmetric && j < i { rows[j][i] } else { fresh };
        }
        rows
    }

    fn matrix(&mut self, rows: &[Vec<f64>], is_route: bool) {
        let (n, names) = (rows.len(), self.names(rows.len()));
        let (has_side, has_top) = (!self.one_in(4), !self.one_in(4));
        let diagonal = self.pick(&["0", "0", "", "-", "x", "NA", "inf", "self"]);
        let is_triangle = is_route && self.one_in(4);
        // R leaves out the first row and the last column of a triangle.
        let cut = usize::from(is_triangle && has_side && has_top && self.one_in(2));
        let [sums_right, sums_below] = [(); 2].map(|()| !is_triangle && self.one_in(5));
        let total = self.pick(&["Total", "All", "Σ", "Punkte"]);
        let mut columns = Vec::from_iter(0..n - cut);
        if has_side && has_top && !is_triangle && self.one_in(3) {
            columns.shuffle(&mut self.random);
        }
        let side = |name: &str| has_side.then(|| name.to_owned());
        if has_top {
            let (corner, top) =
                (side(self.pick(&["", "Team"])), columns.iter().map(|&j| names[j].clone()));
            self.row(corner.into_iter().chain(top).chain(sums_right.then(|| total.into())));
        }
        let below = Vec::from_iter((0..n).map(|j| rows.iter().map(|row| row[j]).sum::<f64>()));
        for (i, row) in rows.iter().chain(sums_below.then_some(&below)).enumerate().skip(cut) {
            let cell = |&j: &usize| match j {
                _ if j == i && cut == 0 => diagonal.to_owned(),
                _ if j >= i && is_triangle => String::new(),
                _ => self.number(row[j]),
            };
            let sum = sums_right.then(|| self.number(row.iter().sum()));
            let name = side(names.get(i).map_or(total, |name| name));
            let cells = Vec::from_iter(name.into_iter().chain(columns.iter().map(cell)).chain(sum));
            self.row(cells);
        }
    }

    /// Rows of `cells` under `headings`, with the columns in any order and perhaps an index.
    fn list(&mut self, headings: Option<Vec<&str>>, cells: Vec<Vec<String>>) {
        let mut columns = Vec::from_iter(0..cells[0].len());
        let has_index = headings.is_some() && self.one_in(4);
        if let Some(headings) = headings {
            columns.shuffle(&mut self.random);
            self.row(
                has_index
                    .then(String::new)
                    .into_iter()
                    .chain(columns.iter().map(|&at| headings[at].into())),
            );
        }
        for (at, row) in cells.iter().enumerate() {
            let index = has_index.then(|| at.to_string());
            self.row(index.into_iter().chain(columns.iter().map(|&at| row[at].clone())));
        }
    }

    /// Returns their distances, by the plainest file of them.
    fn points(&mut self, n: usize) -> String {
        let (values, names, is_on_sphere) =
            (self.weights(n + 2, false), self.names(n), self.one_in(2));
        let shrink = |value: f64| {
            if is_on_sphere { 50.0 + (value * 13.0 % 160.0).floor() / 16.0 } else { value }
        };
        let points = Vec::from_iter(values[2..].iter().map(|row| [shrink(row[0]), shrink(row[1])]));
        let axes = match is_on_sphere {
            true => self.pick(&[["lat", "lon"], ["StopLat", "StopLng"], ["Breite", "Länge"]]),
            false => self.pick(&[["x", "y"], ["PosX", "PosY"], ["X (km)", "Y (km)"]]),
        };
        let (has_header, has_names) = (!self.one_in(4), !self.one_in(4));
        let extra = (has_header && self.one_in(2)).then(|| self.pick(&["Land", "12"]));
        let row = |(name, point): (&String, &[f64; 2])| {
            let name = has_names.then(|| name.clone());
            name.into_iter()
                .chain(point.map(|it| self.number(it)))
                .chain(extra.map(String::from))
                .collect()
        };
        let cells = names.iter().zip(&points).map(row).collect();
        let headings =
            has_names.then_some("name").into_iter().chain(axes).chain(extra.map(|_| "zone"));
        self.list(has_header.then(|| headings.collect()), cells);
        let plain: String = points.iter().map(|[x, y]| format!("\n{x},{y}")).collect();
        weights(&read(format!("{}{plain}", if is_on_sphere { "lat,lon" } else { "x,y" }), TSP))
    }

    /// The first rows name the vertices in their order.
    fn arcs(&mut self, rows: &[Vec<f64>]) {
        let (n, names) = (rows.len(), self.names(rows.len()));
        let pairs = (0..n).flat_map(|i| (0..n).map(move |j| (i, j))).filter(|(i, j)| i != j);
        let row = |(i, j): (usize, usize)| {
            vec![names[i].clone(), names[j].clone(), self.number(rows[i][j])]
        };
        let cells = pairs.map(row).collect();
        let headings = self.pick(&[["from", "to", "weight"], ["Sieger", "Verlierer", "Anzahl"]]);
        let has_header = !self.one_in(4);
        self.list(has_header.then(|| headings.to_vec()), cells);
    }
}

#[test]
fn a_file_gives_its_instance_or_a_message() {
    let (mut faults, mut read_rightly) = (Vec::new(), 0);
    for seed in 0..ROUNDS as u64 {
        let writer = &mut Writer::new(seed);
        let (n, form) = (writer.random.random_range(3..=ORDINARY_NAMES), seed % 4);
        let rows = writer.weights(n, form == 1);
        let row = |row: &Vec<f64>| Vec::from_iter(row.iter().map(f64::to_string)).join(" ");
        let mut expected = Vec::from_iter(rows.iter().map(row)).join(" / ");
        match form {
            0 | 1 => writer.matrix(&rows, form == 1),
            2 => writer.arcs(&rows),
            _ => expected = writer.points(n),
        }
        match try_read(&writer.file, if form % 2 == 0 { LOP } else { TSP }) {
            Ok(loaded) if weights(&loaded) == expected => read_rightly += 1,
            Ok(loaded) if loaded.warnings.is_empty() => {
                faults.push(format!("{:?}: {}", writer.file, loaded.read_as.unwrap()));
            }
            _ => {}
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(25)].join("\n")
    );
    // A reader that only ever complained would pass the above.
    assert!(read_rightly > ROUNDS * 3 / 4, "{read_rightly}");
}
