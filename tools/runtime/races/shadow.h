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
        if (!page) {
            page = static_cast<Cell*>(arena::allocate(sizeof(Cell[page_size / bytes_per_cell])));
            uintptr_t first = address - address % page_size, last = first + page_size - 1;
            table->lowest = table->highest == 0 || first < table->lowest ? first : table->lowest;
            table->highest = last > table->highest ? last : table->highest;
        }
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
        for_each_at(start, size, [&](uintptr_t, Cell& cell) { visit(cell); });
    }

    // The same, with the address that each stands for.
    template <class Visit> void for_each_at(uintptr_t start, size_t size, Visit visit) {
        for (uintptr_t address = start - start % bytes_per_cell; address < start + size;) {
            address = skip_unused(address, start + size);
            uintptr_t page_end = address - address % page_size + page_size;
            uintptr_t end = page_end < start + size ? page_end : start + size;
            for (Cell* cell = find(address); cell && address < end; address += bytes_per_cell)
                visit(address, *cell++);
            address = page_end;
        }
    }

private:
    static constexpr size_t page_size = machine::page_size;
    static constexpr size_t table_span = 1024 * page_size;
    struct Table {
        Cell* pages[table_span / page_size];
        uintptr_t lowest, highest; // the first and the last address of the pages that have cells
    };

    // A thread has used only the top of its stack, so most of a stack has no cells.
    uintptr_t skip_unused(uintptr_t address, uintptr_t end) const {
        const Table* table = tables_[address / table_span];
        uintptr_t last_cell = address - address % table_span + table_span - bytes_per_cell;
        if (!table || address > table->highest)
            return last_cell < end ? last_cell : end - 1;
        return address < table->lowest ? table->lowest : address;
    }

    Table* tables_[1024];
};

} // namespace observe::races
