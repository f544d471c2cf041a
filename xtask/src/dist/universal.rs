//! Universal macOS libraries, which hold one library for each kind of processor.

use std::collections::BTreeMap;

use crate::Result;

const MAGIC: u32 = 0xcafe_babe;
/// Each library starts on a page of 2^14 bytes.
const ALIGNMENT: u32 = 14;

fn word(bytes: &[u8], index: usize) -> Option<[u8; 4]> {
    bytes.as_chunks().0.get(index).copied()
}

/// The libraries in a universal one. Its header is big-endian, with five words for each of them.
fn slices(universal: &[u8]) -> Option<Vec<&[u8]>> {
    let number = |index| Some(u32::from_be_bytes(word(universal, index)?) as usize);
    let slice = |entry| universal.get(number(4 + 5 * entry)?..)?.get(..number(5 + 5 * entry)?);
    (0..number(1).filter(|_| number(0) == Some(MAGIC as usize))?).map(slice).collect()
}

/// A universal library with `library`, and with what `earlier` has for other processors.
pub fn with(library: &[u8], earlier: &[u8]) -> Result<Vec<u8>> {
    let mut by_processor = BTreeMap::new();
    for slice in slices(earlier).unwrap_or_default().into_iter().chain([library]) {
        let (kind, subtype) = word(slice, 1).zip(word(slice, 2)).ok_or("a library is cut short")?;
        by_processor.insert(u32::from_le_bytes(kind), (u32::from_le_bytes(subtype), slice));
    }
    let (mut header, mut file) = (vec![MAGIC, by_processor.len() as u32], vec![0; 1]);
    for (kind, (subtype, slice)) in by_processor {
        file.resize(file.len().next_multiple_of(1 << ALIGNMENT), 0);
        header.extend([kind, subtype, file.len().try_into()?, slice.len().try_into()?, ALIGNMENT]);
        file.extend(slice);
    }
    file.iter_mut()
        .zip(header.iter().flat_map(|it| it.to_be_bytes()))
        .for_each(|(to, it)| *to = it);
    Ok(file)
}

#[test]
fn a_library_replaces_only_that_of_its_own_processor() {
    let library =
        |kind: u8, code: u8| [[0xcf, 0xfa, 0xed, 0xfe], [kind, 0, 0, 1], [code; 4]].concat();
    let (intel, arm, newer_intel) = (library(7, 1), library(12, 2), library(7, 3));
    let both = with(&arm, &with(&intel, &[]).unwrap()).unwrap();
    assert_eq!(slices(&with(&newer_intel, &both).unwrap()).unwrap(), [newer_intel, arm]);
}
