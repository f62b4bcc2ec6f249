//! Reads the impulse responses of a SOFA file (AES69), which is a netCDF-4 file, and so one of HDF5.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hdf5_reader::error::Error;
use hdf5_reader::{Dataset, Datatype, H5Type, Hdf5File, OpenOptions};

use super::mesh::{cross, direction, dot, minus, unit};
use super::responses::Responses;
use crate::limits::{HRTF_BYTES, HRTF_DIRECTIONS};
use crate::scene::text::excerpt;

const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";
/// The most values of one array, however well they were compressed.
const MOST_VALUES: usize = HRTF_BYTES / 4;
/// Where a file has several distances, those that are within this share of the middle one are used.
const SAME_DISTANCE: f64 = 0.15;

/// The error ends a sentence that has named the file.
pub fn read(bytes: Vec<u8>) -> Result<Responses, String> {
    // HDF5 allows a block of the user's first, of 512 bytes or a greater power of two.
    let starts = [0].into_iter().chain((9..30).map(|power| 1 << power));
    if !starts.filter_map(|start| bytes.get(start..)).any(|rest| rest.starts_with(HDF5)) {
        return Err(match bytes.as_slice() {
            [] => "it is empty",
            [b'P', b'K', ..] | [0x1f, 0x8b, ..] => "it is an archive: unpack the SOFA file in it",
            [b'R', b'I', b'F', b'F', ..] => "it is a WAV file, not a SOFA file",
            _ => "it is not a SOFA file",
        }
        .to_owned());
    }
    let options = OpenOptions::default().with_chunk_cache_bytes(0).with_max_chunk_bytes(8 * MOST_VALUES);
    let read = || responses(&Hdf5File::from_vec_with_options(bytes, options).map_err(damaged)?);
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err("it is damaged".to_owned()))
}

fn damaged(error: Error) -> String {
    format!("it is damaged or cut short ({error})")
}

fn responses(file: &Hdf5File) -> Result<Responses, String> {
    let kind = file.root_group().and_then(|root| root.attribute("DataType")?.read_string());
    // The text of a damaged file can read as anything, so only the standard's other types are named.
    if let Some(kind) = kind.ok().filter(|kind| kind.starts_with("TF") || kind.starts_with("SOS")) {
        return Err(format!("its data are of the type `{}`, and must be impulse responses (`FIR`)", excerpt(&kind)));
    }
    let impulses = required(file, "Data.IR")?;
    let (count, length) = match *impulses.shape() {
        [count, 2, length] | [count, 2, 1, length] | [count, 2, length, 1] => (count as usize, length as usize),
        [_, ears, _] => return Err(format!("it has {ears} receivers, and must have a left and a right ear")),
        _ => return Err("its `Data.IR` is not one pair of responses for each direction".to_owned()),
    };
    if count > HRTF_DIRECTIONS {
        return Err(format!("it has {count} directions, past the limit of {HRTF_DIRECTIONS}"));
    }
    let sample_rate = numbers(&required(file, "Data.SamplingRate")?)?[0];
    if !(8e3..=768e3).contains(&sample_rate) {
        return Err(format!("its sample rate is {sample_rate} Hz, and must be from 8000 to 768000"));
    }
    let delays = optional(file, "Data.Delay")?.map_or(Ok(vec![0.0; 2]), |delays| numbers(&delays))?;
    if delays.len() != 2 && delays.len() != 2 * count || delays.iter().any(|delay| delay.abs() > sample_rate) {
        return Err("its `Data.Delay` is not a delay of under a second for each ear".to_owned());
    }
    let ways = ways(file, count)?;
    let samples = numbers(&impulses)?;

    let mut distances = Vec::from_iter(ways.iter().map(|way| dot(*way, *way).sqrt()));
    distances.sort_by(f64::total_cmp);
    let mut set = Responses { sample_rate, length, directions: Vec::new(), samples: Vec::new(), delays: Vec::new() };
    for (number, (way, pair)) in ways.iter().zip(samples.chunks_exact(2 * length)).enumerate() {
        let is_usual = (dot(*way, *way).sqrt() / distances[count / 2] - 1.0).abs() < SAME_DISTANCE;
        if let Some(direction) = unit(*way).filter(|_| is_usual) {
            set.directions.push(direction);
            set.samples.extend(pair.iter().map(|sample| *sample as f32));
            set.delays.extend(&delays[2 * number % delays.len()..][..2]);
        }
    }
    if set.directions.is_empty() {
        return Err("its sources are where its listener is, so they have no direction".to_owned());
    }
    Ok(set)
}

/// From the listener to each source, as the listener has it. Some files move the source, and some turn the listener.
fn ways(file: &Hdf5File, count: usize) -> Result<Vec<[f64; 3]>, String> {
    let is_spherical = |data: &Dataset| {
        let text = |name| data.attribute(name).and_then(|it| it.read_string()).ok().map(|it| it.to_lowercase());
        let kind = text("Type").filter(|kind| kind.contains("spherical") || kind.contains("cartesian"));
        let units = text("Units").filter(|units| units.contains("degree") || units.contains("met"));
        kind.or(units).map(|text| text.contains("spherical") || text.contains("degree"))
    };
    let listener = |name, default: [f64; 3], spherical: bool| match optional(file, name)? {
        Some(data) => points(&data, count, is_spherical(&data).unwrap_or(spherical)),
        None => Ok(vec![default; count]),
    };
    let sources = required(file, "SourcePosition")?;
    let sources = points(&sources, count, is_spherical(&sources).unwrap_or(true))?;
    let places = listener("ListenerPosition", [0.0; 3], false)?;
    let views = listener("ListenerView", [1.0, 0.0, 0.0], false)?;
    // `ListenerUp` has the coordinates of `ListenerView`.
    let spherical = optional(file, "ListenerView")?.as_ref().and_then(is_spherical).unwrap_or(false);
    let ups = listener("ListenerUp", [0.0, 0.0, 1.0], spherical)?;
    let way = |number: usize| {
        let ahead = unit(views[number]).unwrap_or([1.0, 0.0, 0.0]);
        let left = unit(cross(ups[number], ahead)).or(unit(cross([0.0, 0.0, 1.0], ahead))).unwrap_or([0.0, 1.0, 0.0]);
        [ahead, left, cross(ahead, left)].map(|axis| dot(axis, minus(sources[number], places[number])))
    };
    Ok((0..count).map(way).collect())
}

/// One for each of `count` measurements, in Cartesian coordinates.
fn points(data: &Dataset, count: usize, spherical: bool) -> Result<Vec<[f64; 3]>, String> {
    let numbers = numbers(data)?;
    if numbers.len() != 3 && numbers.len() != 3 * count {
        return Err(format!("its `{}` is not one point for each of its {count} measurements", data.name()));
    }
    let point = |&[a, b, c]: &[f64; 3]| {
        // Some files leave the distance at 0. For the listener's own place that is meant.
        let distance = if c == 0.0 && data.name() != "ListenerPosition" { 1.0 } else { c };
        if spherical { direction(a, b).map(|part| part * distance) } else { [a, b, c] }
    };
    Ok(numbers.as_chunks().0.iter().map(point).cycle().take(count).collect())
}

fn optional(file: &Hdf5File, name: &str) -> Result<Option<Dataset>, String> {
    match file.dataset(name) {
        Err(Error::Context { source, .. }) if matches!(*source, Error::DatasetNotFound(_)) => Ok(None),
        found => found.map(Some).map_err(damaged),
    }
}

fn required(file: &Hdf5File, name: &str) -> Result<Dataset, String> {
    optional(file, name)?.ok_or_else(|| format!("it has no `{name}`, which a SOFA file of impulse responses must have"))
}

/// One or more, all finite.
fn numbers(data: &Dataset) -> Result<Vec<f64>, String> {
    fn read<T: H5Type + Default + Copy>(data: &Dataset, count: usize, widen: fn(T) -> f64) -> Result<Vec<f64>, String> {
        let mut values = vec![T::default(); count];
        data.read_into(&mut values).map_err(damaged)?;
        Ok(values.into_iter().map(widen).collect())
    }
    let (name, count) = (data.name(), data.num_elements().map_err(damaged)?);
    if count == 0 || count > MOST_VALUES as u64 {
        return Err(format!("its `{name}` has {count} values, and must have from 1 to the limit of {MOST_VALUES}"));
    }
    let values = match data.dtype() {
        Datatype::FloatingPoint { size: 8, .. } => read::<f64>(data, count as usize, f64::from),
        Datatype::FloatingPoint { size: 4, .. } => read::<f32>(data, count as usize, f64::from),
        Datatype::FixedPoint { size: 8, signed: true, .. } => read::<i64>(data, count as usize, |value| value as f64),
        Datatype::FixedPoint { size: 4, signed: true, .. } => read::<i32>(data, count as usize, f64::from),
        _ => Err(format!("its `{name}` does not hold floating-point numbers")),
    }?;
    // netCDF fills what was never written with 1e37.
    if !values.iter().all(|value| value.abs() < 1e12) {
        return Err(format!("its `{name}` has values that are missing or not numbers"));
    }
    Ok(values)
}
