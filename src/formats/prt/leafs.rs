//! The three ways in which portal files tell the cell of each leaf.

use super::header::{Header, MAX_LEAFS, check_claim};
use crate::Result;
use crate::formats::tokens::Tokens;

/// Half-Life: how many consecutive leafs each cell has.
pub(super) fn from_counts(tokens: &mut Tokens, header: &Header) -> Result<Vec<u32>> {
    let (cells, mut leaf_cells) = (header.cells, Vec::new());
    for cell in 0..cells {
        let what = format_args!(
            "leaf count {} of the {cells} that the header counts",
            cell + 1
        );
        let is_alone = tokens.next_ends_line();
        let count = tokens.natural(what)?;
        if !is_alone {
            return Err(tokens.fault(format_args!("expected {what}, on a line of its own")));
        }
        let total = count.saturating_add(leaf_cells.len());
        check_claim(tokens, total, "leafs", MAX_LEAFS)?;
        leaf_cells.resize(total, cell as u32);
    }
    Ok(leaf_cells)
}

/// PRT2: the leafs of each cell, then -1.
pub(super) fn from_lists(tokens: &mut Tokens, header: &Header) -> Result<Vec<u32>> {
    const UNLISTED: u32 = u32::MAX;
    let Header { cells, leafs, .. } = *header;
    let mut leaf_cells = vec![UNLISTED; leafs];
    for cell in 0..cells {
        while let Some(token) = tokens.peek()
            && token != "-1"
        {
            let leaf = tokens.index("leaf", leafs)?;
            if std::mem::replace(&mut leaf_cells[leaf], cell as u32) != UNLISTED {
                return Err(tokens.fault(format_args!("leaf {leaf} is listed twice")));
            }
        }
        if tokens.next().is_none() {
            let wanted = format!("the end of leaf list {} of {cells}", cell + 1);
            return Err(tokens.unexpected(None, wanted));
        }
    }
    match leaf_cells.iter().position(|&cell| cell == UNLISTED) {
        None => Ok(leaf_cells),
        Some(leaf) => Err(tokens.fault(format_args!(
            "the header counts {leafs} leafs in {cells} cells, but none of those lists leaf {leaf}"
        ))),
    }
}

/// PRT1-AM: the cell of each leaf.
pub(super) fn from_table(tokens: &mut Tokens, header: &Header) -> Result<Vec<u32>> {
    let cell = |_| Ok(tokens.index("cell", header.cells)? as u32);
    (0..header.leafs).map(cell).collect()
}
