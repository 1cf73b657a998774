//! Each object of a DWG file carries a checksum. The library does not look at it, and would read a damaged line as
//! some other line.

use std::io::Cursor;

use acadrust::DwgReader;
use acadrust::io::dwg::crc::{CRC16_SEED, crc16};
use acadrust::io::dwg::dwg_stream_readers::handle_reader::read_handles;

use super::damaged;
use crate::text::msg;
use crate::{Error, Result, limits};

/// From this version on, an object's length is followed by that of its handles.
const FIRST_WITH_HANDLE_LENGTH: &str = "AC1024";

/// Returns whether the header, which holds the units, is sound too.
pub(super) fn verify(reader: &mut DwgReader<Cursor<&[u8]>>) -> Result<bool> {
    let header = reader.read_file_header().map_err(damaged)?;
    let mut section = |name| reader.get_section_buffer(name, &header).map_err(damaged);
    let list = section("AcDb:Handles")?;
    if !is_sound_list(&list) {
        return Err(Error::input(msg!("dwg-checksum")));
    }
    let offsets = read_handles(&list).map_err(damaged)?;
    if offsets.is_empty() {
        return Err(Error::input(msg!("dxf-truncated")));
    } else if offsets.len() > limits::DRAWING_ENTITIES {
        return Err(Error::input(msg!("dxf-too-many-entities", most = limits::DRAWING_ENTITIES)));
    }
    let objects = section("AcDb:AcDbObjects")?;
    let has_handle_length = header.version_string.as_str() >= FIRST_WITH_HANDLE_LENGTH;
    let mut offsets: Vec<(u64, i64)> = offsets.into_iter().collect();
    offsets.sort_unstable_by_key(|(_, offset)| *offset);
    // Objects may not overlap, or a small file could hold a million copies of a large one.
    let mut end = 0;
    for (handle, offset) in offsets {
        let start =
            usize::try_from(offset.saturating_sub(header.objects_base_offset)).ok().filter(|start| *start >= end);
        let sound = start.and_then(|start| Some(start + sound_length(objects.get(start..)?, has_handle_length)?));
        end = sound.ok_or_else(|| {
            Error::input(msg!("dwg-checksum")).at(msg!("place-entity", number = format!("{handle:X}")))
        })?;
    }
    Ok(is_sound_header(&section("AcDb:Header")?))
}

/// The list of objects comes in blocks, each with its length before it and its checksum after, high byte first.
fn is_sound_list(mut rest: &[u8]) -> bool {
    const LAST: usize = 2;
    while let Some(length) =
        rest.first_chunk().map(|length| usize::from(u16::from_be_bytes(*length))).filter(|length| *length > LAST)
    {
        match rest.split_at_checked(length).and_then(|(block, after)| Some((block, after.split_first_chunk()?))) {
            Some((block, (sum, after))) if agrees(u16::from_be_bytes(*sum), block) => rest = after,
            _ => return false,
        }
    }
    true
}

/// After its sentinel comes its length, in four bytes or in eight.
fn is_sound_header(bytes: &[u8]) -> bool {
    const SENTINEL: usize = 16;
    let is_sound = |length_bytes: usize| {
        let body = bytes.get(SENTINEL..)?;
        let (summed, after) =
            body.split_at_checked(length_bytes + u32::from_le_bytes(*body.first_chunk()?) as usize)?;
        Some(agrees(u16::from_le_bytes(*after.first_chunk()?), summed))
    };
    [4, 8].into_iter().any(|length_bytes| is_sound(length_bytes) == Some(true))
}

/// Of the object that `bytes` begin with, if its checksum is right.
fn sound_length(bytes: &[u8], has_handle_length: bool) -> Option<usize> {
    const MORE: u8 = 0x80;
    // The length comes in words of 15 bits, the lowest first.
    let words = bytes.as_chunks::<2>().0;
    let count = 1 + words.iter().take(2).position(|word| word[1] & MORE == 0)?;
    let length = words[..count]
        .iter()
        .rev()
        .fold(0, |length, word| length << 15 | usize::from(u16::from_le_bytes(*word) & 0x7FFF));
    let mut head = 2 * count;
    if has_handle_length {
        head += 1 + bytes[head..].iter().take(5).position(|byte| byte & MORE == 0)?;
    }
    let (object, after) = bytes.split_at_checked(head + length)?;
    agrees(u16::from_le_bytes(*after.first_chunk()?), object).then_some(object.len())
}

/// A fuzzer cannot forge a checksum, but the maker of a hostile file can.
fn agrees(sum: u16, bytes: &[u8]) -> bool {
    cfg!(fuzzing) || sum == crc16(CRC16_SEED, bytes)
}
