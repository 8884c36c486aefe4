//! Many short lists in two flat arrays.

use std::ops::Index;

/// The room that a short list starts with. Solving a network works on thousands of tiny automata, and growing their
/// rows would take much of its time.
pub(super) const SHORT_ROW: usize = 64;

/// A list of rows, stored end to end. Rows are filled in order: [`Rows::push`], then [`Rows::end_row`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Rows::with_capacity(0, 0)
    }
}

impl<T> Rows<T> {
    /// No rows yet, with room for this many rows and items.
    pub fn with_capacity(rows: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Rows { starts, items: Vec::with_capacity(items) }
    }

    /// The number of finished rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all rows, end to end.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Adds an item to the row being filled.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Finishes the row being filled.
    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// Adds a whole row.
    #[inline]
    pub fn push_row(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.end_row();
    }

    /// The finished rows in order.
    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// Removes all rows, and keeps their room.
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    /// Gives back the memory that growing left over.
    pub fn shrink_to_fit(&mut self) {
        self.starts.shrink_to_fit();
        self.items.shrink_to_fit();
    }
}

impl<T: Copy> Rows<T> {
    /// Sorts `(row, item)` pairs into `rows` rows in linear time, keeping their order within a row.
    /// `pairs` is called twice and must give the same pairs each time.
    pub fn grouped<I: Iterator<Item = (usize, T)>>(rows: usize, pairs: impl Fn() -> I) -> Self {
        let Some((_, filler)) = pairs().next() else {
            return Rows { starts: vec![0; rows + 1], items: Vec::new() };
        };
        // Shifted by one, so that filling a row leaves its end in the place of the next row's start.
        let mut starts = vec![0u32; rows + 2];
        pairs().for_each(|(row, _)| starts[row + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = vec![filler; starts[rows + 1] as usize];
        pairs().for_each(|(row, item)| {
            items[starts[row + 1] as usize] = item;
            starts[row + 1] += 1;
        });
        starts.pop();
        Rows { starts, items }
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: usize) -> &[T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}
