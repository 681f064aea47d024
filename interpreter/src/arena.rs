//! A growable pool of objects of one type, addressed by index and swept by the collector.

use std::ops::{Index, IndexMut};

use num_bigint::BigInt;

/// About what the allocator adds to each allocation.
pub(crate) const OVERHEAD: usize = 16;

/// Something that an [`Arena`] holds.
pub(crate) trait Object {
    /// Frees what a dead object owns.
    fn release(&mut self);

    /// The bytes that it owns outside its slot.
    fn owned_bytes(&self) -> usize;
}

impl<T: ?Sized> Object for Box<T>
where
    Self: Default,
{
    fn release(&mut self) {
        *self = Self::default();
    }

    fn owned_bytes(&self) -> usize {
        size_of_val(&**self) + OVERHEAD
    }
}

impl Object for BigInt {
    fn release(&mut self) {
        *self = Self::ZERO;
    }

    fn owned_bytes(&self) -> usize {
        self.bits().div_ceil(8) as usize + OVERHEAD
    }
}

pub(crate) struct Arena<T> {
    slots: Vec<T>,
    free: Vec<u32>,
    /// Which slots the current or latest collection reached.
    marks: Vec<bool>,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), free: Vec::new(), marks: Vec::new() }
    }
}

impl<T: Object> Arena<T> {
    #[inline(always)]
    pub(crate) fn add(&mut self, object: T) -> usize {
        if let Some(index) = self.free.pop() {
            self.slots[index as usize] = object;
            return index as usize;
        }
        self.slots.push(object);
        self.slots.len() - 1
    }

    /// How many objects there are, garbage included.
    pub(crate) fn count(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    /// The bytes of the slots in use.
    pub(crate) fn used_bytes(&self) -> usize {
        self.count() * size_of::<T>()
    }

    /// The bytes of all slots, to which the work of a sweep is proportional.
    pub(crate) fn total_bytes(&self) -> usize {
        self.slots.len() * size_of::<T>()
    }

    pub(crate) fn clear_marks(&mut self) {
        self.marks.clear();
        self.marks.resize(self.slots.len(), false);
    }

    /// Marks an object, and tells whether that is news.
    pub(crate) fn mark(&mut self, index: usize) -> bool {
        !std::mem::replace(&mut self.marks[index], true)
    }

    /// Whether an object survived the collection that has just ended.
    pub(crate) fn survived(&self, index: usize) -> bool {
        self.marks[index]
    }

    /// Frees what is not marked, and returns the bytes that the rest owns.
    pub(crate) fn sweep(&mut self) -> usize {
        let mut owned = 0;
        self.free.clear();
        // Backwards, so that slots are used again in the order of their addresses.
        for (index, (object, &marked)) in self.slots.iter_mut().zip(&self.marks).enumerate().rev() {
            if marked {
                owned += object.owned_bytes();
            } else {
                object.release();
                self.free.push(index as u32);
            }
        }
        owned
    }
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.slots[index]
    }
}

impl<T> IndexMut<usize> for Arena<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.slots[index]
    }
}
