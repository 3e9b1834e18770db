//! Slices, text and ids.

use abi_stable::StableAbi;

/// A pointer to something that only its maker understands.
pub type Opaque = *mut ();

/// Borrowed items. The pointer is aligned and not null, even for no items.
#[repr(C)]
#[derive(StableAbi)]
pub struct Slice<T> {
    items: *const T,
    len: usize,
}

impl<T> Clone for Slice<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Slice<T> {}

impl<T> Slice<T> {
    #[inline]
    pub const fn new(items: &[T]) -> Self {
        Self { items: items.as_ptr(), len: items.len() }
    }

    /// # Safety
    /// The items must be alive and unchanged for `'a`.
    #[inline]
    pub unsafe fn get<'a>(self) -> &'a [T] {
        // SAFETY: `new` took both fields from a slice, and the caller keeps that alive for `'a`.
        unsafe { std::slice::from_raw_parts(self.items, self.len) }
    }
}

/// Borrowed items that the callee may change.
#[repr(C)]
#[derive(StableAbi)]
pub struct SliceMut<T> {
    items: *mut T,
    len: usize,
}

impl<T> SliceMut<T> {
    #[inline]
    pub const fn new(items: &mut [T]) -> Self {
        Self { items: items.as_mut_ptr(), len: items.len() }
    }

    /// # Safety
    /// The items must be alive, and used by nothing else, for `'a`.
    #[inline]
    pub unsafe fn get<'a>(self) -> &'a mut [T] {
        // SAFETY: `new` took both fields from a slice, and the caller keeps that alive for `'a`.
        unsafe { std::slice::from_raw_parts_mut(self.items, self.len) }
    }
}

/// Borrowed UTF-8.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Text(Slice<u8>);

impl Text {
    pub const fn new(text: &str) -> Self {
        Self(Slice::new(text.as_bytes()))
    }

    /// # Safety
    /// The text must be alive and unchanged for `'a`.
    pub unsafe fn get<'a>(self) -> &'a str {
        // SAFETY: `new` took the bytes from a `str`, and the caller keeps that alive for `'a`.
        unsafe { std::str::from_utf8_unchecked(self.0.get()) }
    }
}

/// Where a callee writes text for its caller.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Sink {
    pub target: Opaque,
    pub append: unsafe extern "C" fn(Opaque, Text),
}

impl Sink {
    /// Runs `write` with a sink, and returns what it wrote there.
    pub fn collect<T>(write: impl FnOnce(Sink) -> T) -> (T, String) {
        unsafe extern "C" fn append(target: Opaque, text: Text) {
            // SAFETY: `target` is the string below, which outlives the call that has the sink.
            unsafe { (*target.cast::<String>()).push_str(text.get()) }
        }
        let mut text = String::new();
        (write(Sink { target: (&raw mut text).cast(), append }), text)
    }

    /// # Safety
    /// The call that was given the sink must still be running.
    pub unsafe fn write(self, text: &str) {
        // SAFETY: the target lives until the call that was given the sink returns, and that call is still running.
        unsafe { (self.append)(self.target, Text::new(text)) }
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[repr(transparent)]
        #[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// Stands for no such thing.
            pub const NONE: Self = Self(u32::MAX);

            /// The index into a table with a row for each.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A stop or a depot. The number is the host's own, and says nothing about the input's.
    StopId,
    /// A vehicle, or several that are the same in everything.
    VehicleId,
    /// Where the host keeps a route, and so where a filter keeps what it knows about that route.
    /// Slots are small numbers and are used again.
    Slot,
    /// A value that a plugin publishes for each stop of a route, such as `arrival`.
    ValueId,
}
