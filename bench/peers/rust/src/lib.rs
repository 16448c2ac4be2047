//! Lookups with the `bson` crate's `RawDocument`, for bench/loaded_peers.cc.

use bson::RawDocument;
use std::ffi::{c_char, CStr};
use std::slice;

#[repr(C)]
pub struct Slice {
    data: *const u8,
    size: usize,
}

fn text_at<'a>(record: &'a [u8], parents: &[&str], key: &str) -> Option<&'a str> {
    let mut document = RawDocument::from_bytes(record).ok()?;
    for parent in parents {
        document = document.get_document(parent).ok()?;
    }
    document.get_str(key).ok()
}

/// # Safety
///
/// `records`, and `texts` unless it is null, point to `count` slices. Each
/// record's bytes are readable, and `path` is a C string.
#[no_mangle]
pub unsafe extern "C" fn lookup_pass(
    records: *const Slice,
    count: usize,
    path: *const c_char,
    texts: *mut Slice,
) -> usize {
    let path = CStr::from_ptr(path).to_string_lossy();
    let mut parents: Vec<&str> = path.split('.').collect();
    let key = parents.pop().unwrap_or_default();
    let mut total = 0;
    for (i, record) in slice::from_raw_parts(records, count).iter().enumerate() {
        let bytes = slice::from_raw_parts(record.data, record.size);
        let text = text_at(bytes, &parents, key).unwrap_or_default();
        total += text.len();
        if !texts.is_null() {
            *texts.add(i) = Slice {
                data: text.as_ptr(),
                size: text.len(),
            };
        }
    }
    total
}
