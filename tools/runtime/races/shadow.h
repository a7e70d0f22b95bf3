// A cell for each few bytes of memory. The cells of a page are made, as zeroes, when the first is needed.
#pragma once

#include "tools/runtime/instrument/arena.h"

namespace observe::races {

template <class Cell, size_t bytes_per_cell = 4> class Shadow {
public:
    Cell& operator[](uintptr_t address) {
        Table*& table = tables_[address / table_span];
        if (!table)
            table = static_cast<Table*>(arena::allocate(sizeof(Table)));
        Cell*& page = table->pages[address % table_span / page_size];
        if (!page)
            page = static_cast<Cell*>(arena::allocate(sizeof(Cell[page_size / bytes_per_cell])));
        return page[address % page_size / bytes_per_cell];
    }

    // Null if its page has no cells.
    Cell* find(uintptr_t address) const {
        Table* table = tables_[address / table_span];
        Cell* page = table ? table->pages[address % table_span / page_size] : nullptr;
        return page ? &page[address % page_size / bytes_per_cell] : nullptr;
    }

    // Visits the cells that exist in a range.
    template <class Visit> void for_each(uintptr_t start, size_t size, Visit visit) {
        for (uintptr_t address = start - start % bytes_per_cell; address < start + size;) {
            uintptr_t page_end = address - address % page_size + page_size;
            uintptr_t end = page_end < start + size ? page_end : start + size;
            for (Cell* cell = find(address); cell && address < end; address += bytes_per_cell)
                visit(*cell++);
            address = page_end;
        }
    }

private:
    static constexpr size_t page_size = machine::page_size;
    static constexpr size_t table_span = 1024 * page_size;
    struct Table {
        Cell* pages[table_span / page_size];
    };

    Table* tables_[1024];
};

} // namespace observe::races
