//! The header and the rows of a walk file.

use glam::DVec3;

use super::pose::{MOST_METRES, Pose};
use super::text::split_record;

const SEPARATORS: [char; 5] = [',', ';', '\t', '|', ' '];
const NAMES: [&str; 7] = ["time", "x", "y", "z", "yaw", "pitch", "roll"];
/// The first this many of `NAMES` must be there.
const REQUIRED: usize = 4;
const TIME_UNITS: [(&str, f64); 4] = [("s", 1.0), ("sec", 1.0), ("seconds", 1.0), ("ms", 1e-3)];
const LENGTH_UNITS: [(&str, f64); 5] =
    [("m", 1.0), ("metres", 1.0), ("meters", 1.0), ("cm", 1e-2), ("mm", 1e-3)];
const ANGLE_UNITS: [(&str, f64); 4] =
    [("deg", 1.0), ("degrees", 1.0), ("rad", 1f64.to_degrees()), ("radians", 1f64.to_degrees())];
/// A billion seconds or degrees: beyond it a value is a mistake.
const MOST_VALUE: f64 = 1e9;
const SHAPE: &str = "a walk has a header, then rows of time,x,y,z and optionally yaw,pitch,roll";

pub struct Table {
    pub keys: Vec<(f64, Pose)>,
    pub warnings: Vec<String>,
}

struct Header {
    separator: char,
    width: usize,
    /// For each of `NAMES`, its cell and the factor to seconds, metres or degrees.
    columns: [Option<(usize, f64)>; NAMES.len()],
    ignored: Vec<String>,
}

pub fn parse(text: &str) -> Result<Table, String> {
    let (mut rest, mut line) = (text, 1);
    let header = loop {
        if rest.is_empty() {
            return Err(format!("no row names the columns time, x, y and z: {SHAPE}"));
        }
        let (candidate, after) = rest.split_once('\n').unwrap_or((rest, ""));
        let header = Header::parse(candidate).map_err(|cause| format!("line {line}: {cause}"))?;
        (rest, line) = (after, line + 1);
        if let Some(header) = header {
            break header;
        }
    };

    let mut keys: Vec<(f64, Pose)> = Vec::new();
    let mut marks = DecimalMarks::default();
    while !rest.is_empty() {
        let (cells, after) = split_record(rest, header.separator);
        if !(cells.iter().all(String::is_empty) || header.is_comment(&cells)) {
            let key =
                header.row(&cells, &mut marks).map_err(|cause| format!("line {line}: {cause}"))?;
            if let Some((before, _)) = keys.last().filter(|before| before.0 > key.0) {
                let time = key.0;
                return Err(format!(
                    "line {line}: time goes back from {before} to {time}: sort the rows by time"
                ));
            }
            keys.push(key);
        }
        line += rest[..rest.len() - after.len()].matches('\n').count();
        rest = after;
    }
    if keys.is_empty() {
        return Err(format!("there is no row after the header: {SHAPE}"));
    }
    let ignored = |name| {
        format!("The walk's column {name:?} is ignored. The columns are {}.", NAMES.join(", "))
    };
    Ok(Table { keys, warnings: header.ignored.iter().map(ignored).collect() })
}

impl Header {
    /// None for a line that does not name the required columns, such as a title.
    fn parse(line: &str) -> Result<Option<Self>, String> {
        let is_header = |(_, cells): &(char, Vec<String>)| {
            NAMES[..REQUIRED]
                .iter()
                .all(|name| cells.iter().any(|cell| name_and_unit(cell).0 == *name))
        };
        let line = line.trim_start_matches(['#', ' ']);
        let mut splits =
            SEPARATORS.iter().map(|&separator| (separator, split_record(line, separator).0));
        let Some((separator, cells)) = splits.find(is_header) else { return Ok(None) };
        let mut header = Self {
            separator,
            width: cells.len(),
            columns: Default::default(),
            ignored: Vec::new(),
        };
        for (index, cell) in cells.into_iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let (name, unit) = name_and_unit(&cell);
            let Some(column) = NAMES.iter().position(|known| *known == name) else {
                header.ignored.push(cell);
                continue;
            };
            let units: &[(&str, f64)] = match column {
                0 => &TIME_UNITS,
                1..REQUIRED => &LENGTH_UNITS,
                _ => &ANGLE_UNITS,
            };
            let found = units.iter().find(|(known, _)| *known == unit || unit.is_empty());
            let (_, factor) = found.ok_or_else(|| {
                format!("the unit of the column {cell:?} is unknown: give {name} in {}", units[0].0)
            })?;
            if header.columns[column].replace((index, *factor)).is_some() {
                return Err(format!("there are two columns for {name}: remove one"));
            }
        }
        Ok(Some(header))
    }

    /// A spreadsheet's failed cells start alike: `#N/A`, `#DIV/0!`, `####`.
    fn is_comment(&self, cells: &[String]) -> bool {
        let is_failure = |rest: &str| rest.starts_with(|c: char| c == '#' || c.is_uppercase());
        cells[0]
            .strip_prefix('#')
            .is_some_and(|rest| cells.len() != self.width || !is_failure(rest))
    }

    fn row(&self, cells: &[String], marks: &mut DecimalMarks) -> Result<(f64, Pose), String> {
        if cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            return Err(format!(
                "there are {} values for {} columns: name every column in the header, and with \
                 decimal commas separate the values with semicolons",
                cells.len(),
                self.width
            ));
        }
        let mut values = [0.0; NAMES.len()];
        for ((value, name), column) in values.iter_mut().zip(NAMES).zip(self.columns) {
            let Some((index, factor)) = column else { continue };
            let cell = cells.get(index).filter(|cell| !cell.is_empty());
            let cell = cell.ok_or_else(|| format!("{name} is missing: fill in every column"))?;
            *value = marks.number(cell).map_err(|cause| format!("{name} is {cell:?}, {cause}"))?
                * factor;
        }
        let [position, angles] =
            [1, REQUIRED].map(|first| DVec3::from_slice(&values[first..]).as_vec3());
        if position.abs().max_element() > MOST_METRES {
            return Err(format!(
                "the place is over {MOST_METRES} m away: give it in metres from the microphone"
            ));
        }
        Ok((values[0], Pose { position, angles }))
    }
}

/// Splits headings such as `Time (ms)` and `x_m`.
fn name_and_unit(cell: &str) -> (String, String) {
    let cell = cell.to_lowercase();
    let mut words = cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let name = match words.next().unwrap_or_default() {
        "t" | "seconds" => "time",
        name => name,
    };
    (name.into(), words.collect())
}

/// The decimal marks seen so far. In a file that has both, one of them groups thousands.
#[derive(Default)]
struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    fn number(&mut self, cell: &str) -> Result<f64, &'static str> {
        let number = cell.trim_end_matches('°').replace(',', ".").parse::<f64>().ok();
        let number = number.filter(|number| number.abs() < MOST_VALUE);
        let number =
            number.ok_or("which is not a usable number: write it like 1.5, with no unit")?;
        self.point |= cell.contains('.');
        self.comma |= cell.contains(',');
        if self.point && self.comma {
            return Err("and the file mixes points and commas in its numbers: \
                        use one decimal mark and no thousands separators");
        }
        Ok(number)
    }
}
