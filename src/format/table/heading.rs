//! What the heading of a column says. It is taken by its words, whatever their case, accents and
//! joining: `StopLat`, `stop_lat` and `STOPLAT` are one heading.
//!
//! Each list of words has English first, and then German, French, Spanish, Italian, Portuguese,
//! Dutch, the Nordic languages, Polish and Russian as far as they differ.

use crate::model::settings::Role;

/// Words with a blank between them.
pub(super) type Vocabulary = &'static str;

const AXES: [(Role, Vocabulary); 5] = [
    (Role::X, "x easting rechtswert ostwert"),
    (Role::Y, "y northing hochwert nordwert"),
    (Role::Z, "z"),
    (Role::Lat, "lat latitude breitengrad latitud latitudine breedtegraad breddegrad широта"),
    (
        Role::Lon,
        "lon lng long longitude langengrad laengengrad longitud longitudine lengtegraad \
         lengdegrad langdegrad долгота",
    ),
];

/// These also mean the width and the length of a thing.
const HOMONYMS: [(Role, Vocabulary); 2] =
    [(Role::Lat, "breite breedte szerokosc"), (Role::Lon, "lange laenge lengte dlugosc")];

/// What else the heading of an axis may say. `Team X` heads none.
const AXIS_FILLERS: Vocabulary = "coord coords coordinate koordinate koord coordonnee coordenada \
    coordinata coordinaat pos position posicion posizione loc location point stop center centre \
    mid utm geo gps wgs 84 decimal deg degrees km m mm";

/// What heads a column that has both coordinates in each cell.
pub(super) const PAIRS: Vocabulary = "coordinates coordinate coords coord location position point \
    geometry geom wkt gps latlon latlng latlong lonlat lnglat longlat xy koordinaten coordonnees \
    coordenadas coordinaten";

/// What heads a column of labels, the best first.
const NAMES: Vocabulary = "name label stop city place location address town station bezeichnung \
    ort stadt nom ville nombre ciudad nome citta cidade naam plaats navn namn nazwa miasto \
    название город";

/// What heads a column of row numbers, if anything does.
const INDEXES: Vocabulary = "id index no nr unnamed";

/// The words that head the two ends of an arc. The first is to come first in the order.
const ENDS: Vocabulary = "from/to source/target src/dst source/destination origin/destination \
    tail/head winner/loser better/worse before/after predecessor/successor parent/child \
    von/nach quelle/ziel start/ziel sieger/verlierer gewinner/verlierer de/a de/vers \
    origine/destination depart/arrivee gagnant/perdant vainqueur/perdant origen/destino \
    desde/hasta ganador/perdedor da/a origine/destinazione vincitore/perdente origem/destino \
    de/para vencedor/perdedor van/naar winnaar/verliezer fra/til fran/till od/do откуда/куда";

/// What else the heading of an end may say, the best first.
const END_FILLERS: Vocabulary =
    "name label team player node vertex city town place stop station id nodeid stopid";

pub(super) const WEIGHTS: Vocabulary = "weight w count n wins games times votes value cost \
    strength gewicht anzahl kosten poids cout peso coste costo custo aantal vikt waga вес";

/// Numbers under these may be meant for a route.
pub(super) const DISTANCES: Vocabulary = "distance length km miles duration time minutes \
    entfernung distanz dauer minuten duree distancia duracion distanza durata afstand avstand \
    odleglosc расстояние";

/// Numbers under these are no weights.
pub(super) const NO_WEIGHTS: Vocabulary = "id date year season round week day timestamp datum \
    jahr saison runde annee fecha ano anno jaar";

/// What a row or a column of sums is called, where its numbers leave a doubt.
const TOTALS: Vocabulary = "total totals grandtotal sum summe gesamt somme suma totale totaal";

/// A longer heading is a sentence.
const MAX_LETTERS: usize = 64;

/// How surely a heading names an axis.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// `Breite`
    Homonym,
    /// `pickup_lat`
    Loose,
    /// `pos_x`
    Padded,
    /// `x`
    Exact,
}

/// The words of a heading, in lower case and without accents.
pub(in crate::format) struct Heading(Vec<String>);

impl Heading {
    /// A unit in brackets is no part of it.
    pub(in crate::format) fn of(cell: &str) -> Self {
        let name = cell.split(['(', '[']).next().unwrap_or(cell);
        let (mut words, mut last) = (Vec::<String>::new(), ' ');
        let mut letters = name.chars().take(MAX_LETTERS).peekable();
        while let Some(letter) = letters.next() {
            let starts_capital = letter.is_uppercase()
                && (last.is_lowercase() || letters.peek().is_some_and(|it| it.is_lowercase()));
            let starts_word = !last.is_alphanumeric() || last.is_numeric() != letter.is_numeric();
            if letter.is_alphanumeric() && (starts_word || starts_capital) {
                words.push(String::new());
            }
            if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
                word.extend(letter.to_lowercase().map(unaccented));
            }
            last = letter;
        }
        Self(words)
    }

    /// Whether one of its words is in `vocabulary`.
    pub(super) fn says(&self, vocabulary: Vocabulary) -> bool {
        self.0.iter().any(|word| has(vocabulary, word))
    }

    /// The place in `vocabulary` of the word that is all of it.
    pub(super) fn rank_in(&self, vocabulary: Vocabulary) -> Option<usize> {
        let whole = self.0.concat();
        vocabulary.split(' ').position(|word| word == whole)
    }

    /// The axes that it names, in its order: two if it is like `lat/lon`.
    pub(super) fn axes(&self) -> impl Iterator<Item = Role> {
        let axis = |word: &String| AXES.iter().find(|(_, names)| has(names, word)).map(|it| it.0);
        self.0.iter().filter_map(axis)
    }

    pub(super) fn axis(&self) -> Option<(Role, Fit)> {
        let fit = |role: Role, names: Vocabulary| {
            let is_axis = |word: &String| names.split(' ').any(|name| is_padded(word, name));
            let ends_in_one = |word: &String| {
                names.split(' ').any(|name| name.len() >= "latitud".len() && word.ends_with(name))
            };
            if self.rank_in(names).is_some() {
                Some(Fit::Exact)
            } else if self.0.iter().any(is_axis)
                && self.0.iter().all(|word| is_axis(word) || has(AXIS_FILLERS, word))
            {
                Some(Fit::Padded)
            } else {
                let is_said = self.0.iter().any(|word| is_axis(word) || ends_in_one(word));
                (is_said && matches!(role, Role::Lat | Role::Lon)).then_some(Fit::Loose)
            }
        };
        let sure = AXES.iter().find_map(|&(role, names)| Some((role, fit(role, names)?)));
        let homonym = || HOMONYMS.iter().find(|(_, names)| self.says(names));
        sure.or_else(|| homonym().map(|&(role, _)| (role, Fit::Homonym)))
            .filter(|_| self.axes().count() < 2)
    }

    /// Whether it names an axis and nothing else, as `Da Lat` does not.
    pub(super) fn is_plain_axis(&self) -> bool {
        self.axis().is_some_and(|(_, fit)| fit >= Fit::Padded)
    }

    pub(super) fn is_exactly(&self, role: Role) -> bool {
        self.axis() == Some((role, Fit::Exact))
    }

    /// What the two numbers of each cell are, if it says so.
    pub(super) fn order_of_pair(&self) -> Option<[Role; 2]> {
        let [first, second] = match Vec::from_iter(self.axes())[..] {
            [first, second] => [first, second],
            _ if self.says("latlon latlng latlong") => [Role::Lat, Role::Lon],
            _ if self.says("lonlat lnglat longlat") => [Role::Lon, Role::Lat],
            _ if self.says("xy") => [Role::X, Role::Y],
            _ => return None,
        };
        let is_pair = |both| [[Role::X, Role::Y], [Role::Lat, Role::Lon]].contains(&both);
        (is_pair([first, second]) || is_pair([second, first])).then_some([first, second])
    }

    /// Lower for a better heading of labels: `city` before `country_name`.
    pub(super) fn name_rank(&self) -> Option<(bool, usize)> {
        let last = || NAMES.split(' ').position(|name| self.0.last().is_some_and(|it| it == name));
        self.rank_in(NAMES).map(|rank| (false, rank)).or_else(|| Some((true, last()?)))
    }

    /// Whether it may head the numbers of the rows.
    pub(super) fn is_index(&self) -> bool {
        match &self.0[..] {
            [] => true,
            [word] => has(INDEXES, word),
            [word, number] => word == "unnamed" && number == "0",
            _ => false,
        }
    }

    pub(in crate::format) fn is_total(&self) -> bool {
        self.rank_in(TOTALS).is_some()
    }
}

/// The columns of both ends of an arc, if these cells name them.
pub(super) fn ends(cells: &[&str]) -> Option<[usize; 2]> {
    let wholes = Vec::from_iter(cells.iter().map(|cell| Heading::of(cell).0.concat()));
    let column = |end: &str, filler: &str| {
        wholes.iter().position(|whole| {
            whole.strip_prefix(end) == Some(filler) || whole.strip_suffix(end) == Some(filler)
        })
    };
    let is_seen = |end: &str| wholes.iter().any(|it| it.starts_with(end) || it.ends_with(end));
    // `u` and `v` are also coordinates, so they are ends only beside a weight.
    let letters = wholes.iter().any(|whole| has(WEIGHTS, whole)).then_some(("u", "v"));
    let pairs = ENDS.split(' ').filter_map(|pair| pair.split_once('/')).chain(letters);
    let pairs = Vec::from_iter(pairs.filter(|(from, to)| is_seen(from) && is_seen(to)));
    [""].into_iter().chain(END_FILLERS.split(' ')).find_map(|filler| {
        pairs.iter().find_map(|(from, to)| Some([column(from, filler)?, column(to, filler)?]))
    })
}

/// Whether these cells name two axes.
pub(super) fn names_axes(cells: &[&str]) -> bool {
    let axes = Vec::from_iter(cells.iter().filter_map(|cell| Heading::of(cell).axis()));
    let has = |role: &Role| axes.iter().any(|(axis, _)| axis == role);
    [[Role::X, Role::Y], [Role::Lat, Role::Lon]].iter().any(|both| both.iter().all(has))
}

/// Whether these cells are the header of points or of arcs.
pub(in crate::format) fn names_a_list(cells: &[&str]) -> bool {
    names_axes(cells) || ends(cells).is_some()
}

fn has(vocabulary: Vocabulary, word: &str) -> bool {
    vocabulary.split(' ').any(|known| known == word)
}

/// Whether `word` is `axis`, perhaps run together with a filler. `my` is not `m` and `y`.
fn is_padded(word: &str, axis: &str) -> bool {
    let mut rests = word.strip_prefix(axis).into_iter().chain(word.strip_suffix(axis));
    rests.any(|rest| rest.is_empty() || rest.len() > 2 && has(AXIS_FILLERS, rest))
}

/// For the letters of the words above.
fn unaccented(letter: char) -> char {
    match letter {
        'à'..='æ' => 'a',
        'ç' | 'ć' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ł' => 'l',
        'ñ' => 'n',
        'ò'..='ö' | 'ø' => 'o',
        'ś' => 's',
        'ù'..='ü' => 'u',
        _ => letter,
    }
}
