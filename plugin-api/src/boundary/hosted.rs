//! A role as its table's functions find it.

use myrmex_abi::Opaque;

use super::link::Link;

/// What a table's `this` points to.
#[repr(C)]
pub(super) struct Hosted<T> {
    pub role: T,
    pub link: *const Link,
}

impl<T> Hosted<T> {
    /// # Safety
    /// `this` must come from `Roles::add` for this `T`, and the plugin must not have been stopped.
    #[inline]
    pub unsafe fn get<'a>(this: Opaque) -> (&'a T, &'a Link) {
        // SAFETY: `this` points to the `Hosted<T>` of a running plugin, whose link outlives its roles.
        unsafe {
            let hosted = &*this.cast::<Self>();
            (&hosted.role, &*hosted.link)
        }
    }
}
