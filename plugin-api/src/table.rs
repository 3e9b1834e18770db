//! A value for each stop or vehicle.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::{StopId, VehicleId};

/// A value for each stop and depot.
pub type PerStop<T> = Table<StopId, T>;
/// A value for each vehicle.
pub type PerVehicle<T> = Table<VehicleId, T>;

/// What a [`Table`] or a [`Column`](crate::Column) has a row for: [`StopId`] or [`VehicleId`].
pub trait Key: sealed::Row {}

mod sealed {
    pub trait Row: Copy {
        fn row(self) -> usize;
        fn of_row(row: usize) -> Self;
    }
}

macro_rules! keys {
    ($($id:ident),*) => {$(
        impl Key for $id {}

        impl sealed::Row for $id {
            #[inline]
            fn row(self) -> usize {
                self.index()
            }

            fn of_row(row: usize) -> Self {
                Self(row as u32)
            }
        }
    )*};
}

keys!(StopId, VehicleId);

/// Values indexed by id. Collect one from values in the order of
/// [`Problem::stops`](crate::Problem::stops) or [`Problem::vehicles`](crate::Problem::vehicles).
#[derive(Clone, Debug)]
pub struct Table<K, T>(Vec<T>, PhantomData<K>);

impl<K, T> Table<K, T> {
    /// The values, in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

impl<K, T> FromIterator<T> for Table<K, T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect(), PhantomData)
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;

    #[inline]
    fn index(&self, key: K) -> &T {
        &self.0[key.row()]
    }
}

impl<K: Key, T> IndexMut<K> for Table<K, T> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut T {
        &mut self.0[key.row()]
    }
}
