//! The few calls of GDAL's C interface that the `gdal` crate does not wrap.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::null_mut;

use gdal::Dataset;

use super::offline::note_refusal;

/// `CPLHTTPResult` of cpl_http.h, for which there are no bindings.
#[repr(C)]
struct HttpResult {
    status: c_int,
    content_type: *mut c_char,
    error: *mut c_char,
    data_length: c_int,
    data_allocated: c_int,
    data: *mut u8,
    headers: *mut *mut c_char,
    mime_part_count: c_int,
    mime_parts: *mut c_void,
}

type Unused = *mut c_void;
type Fetch = unsafe extern "C" fn(*const c_char, Unused, Unused, Unused, Unused, Unused, Unused) -> *mut HttpResult;

unsafe extern "C" {
    fn CPLHTTPSetFetchCallback(fetch: Fetch, user_data: *mut c_void);
}

/// Makes every download fail, in drivers and in PROJ, whatever the environment says.
pub(super) fn refuse_downloads() {
    unsafe extern "C" fn fetch(
        url: *const c_char,
        _: Unused,
        _: Unused,
        _: Unused,
        _: Unused,
        _: Unused,
        _: Unused,
    ) -> *mut HttpResult {
        // SAFETY: `url` is a C string. GDAL frees the result with its own allocator, which made it.
        unsafe {
            note_refusal(text(url));
            let result = gdal_sys::CPLCalloc(1, size_of::<HttpResult>()).cast::<HttpResult>();
            (*result).status = 1;
            (*result).error = gdal_sys::CPLStrdup(c"the network is not used".as_ptr());
            result
        }
    }
    // SAFETY: `fetch` has the signature of `CPLHTTPFetchCallbackFunc`, and uses no user data.
    unsafe {
        CPLHTTPSetFetchCallback(fetch, null_mut());
        gdal_sys::OSRSetPROJEnableNetwork(0);
    }
}

/// Replaces one of GDAL's virtual file systems by one in which nothing opens.
pub(super) fn refuse_file_system(prefix: &'static CStr) {
    unsafe extern "C" fn open(_: Unused, name: *const c_char, _: *const c_char) -> *mut c_void {
        // SAFETY: `name` is a C string.
        note_refusal(unsafe { text(name) });
        null_mut()
    }
    // SAFETY: GDAL copies the callbacks, of which any may be null, and keeps the prefix, which is static.
    unsafe {
        let callbacks = gdal_sys::VSIAllocFilesystemPluginCallbacksStruct();
        (*callbacks).open = Some(open);
        gdal_sys::VSIInstallPluginHandler(prefix.as_ptr(), callbacks);
        gdal_sys::VSIFreeFilesystemPluginCallbacksStruct(callbacks);
    }
}

/// A file as GDAL sees it, so also one inside an archive.
pub(super) struct VirtualFile(*mut gdal_sys::VSILFILE);

impl VirtualFile {
    pub fn open(name: &str) -> Option<Self> {
        let name = CString::new(name).ok()?;
        // SAFETY: both arguments are C strings.
        let handle = unsafe { gdal_sys::VSIFOpenL(name.as_ptr(), c"rb".as_ptr()) };
        (!handle.is_null()).then(|| Self(handle))
    }

    /// The next bytes; fewer than `most` at the end of the file.
    pub fn read(&mut self, most: usize) -> Vec<u8> {
        let mut bytes = vec![0; most];
        // SAFETY: the handle is open, and the buffer holds `most` bytes.
        let count = unsafe { gdal_sys::VSIFReadL(bytes.as_mut_ptr().cast(), 1, most, self.0) };
        bytes.truncate(count);
        bytes
    }

    pub fn into_size(self) -> u64 {
        const SEEK_END: c_int = 2;
        // SAFETY: the handle is open.
        unsafe {
            gdal_sys::VSIFSeekL(self.0, 0, SEEK_END);
            gdal_sys::VSIFTellL(self.0)
        }
    }
}

impl Drop for VirtualFile {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe { gdal_sys::VSIFCloseL(self.0) };
    }
}

/// The files that make up a dataset, such as a grid's header and projection.
pub(super) fn file_list(dataset: &Dataset) -> Vec<String> {
    // SAFETY: the dataset is open. The list, which may be null, is ours to free.
    unsafe {
        let list = gdal_sys::GDALGetFileList(dataset.c_dataset());
        let names = (0..gdal_sys::CSLCount(list)).map(|index| text(gdal_sys::CSLGetField(list, index))).collect();
        gdal_sys::CSLDestroy(list);
        names
    }
}

/// The bytes as text, unless GDAL does not know the encoding.
pub(super) fn recode(bytes: &[u8], encoding: &str) -> Option<String> {
    let (bytes, encoding) = (CString::new(bytes).ok()?, CString::new(encoding).ok()?);
    // SAFETY: the arguments are C strings. The result is one too, and is ours to free.
    unsafe {
        let recoded = gdal_sys::CPLRecode(bytes.as_ptr(), encoding.as_ptr(), c"UTF-8".as_ptr());
        let text = CStr::from_ptr(recoded).to_str().ok().map(String::from);
        gdal_sys::VSIFree(recoded.cast());
        text
    }
}

/// # Safety
/// `pointer` is null or a C string.
unsafe fn text(pointer: *const c_char) -> String {
    if pointer.is_null() { String::new() } else { unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned() }
}
