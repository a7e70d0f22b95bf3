; Counts the instructions that run with interrupts off, in a kernel that is not changed for the purpose.
;
; With the trap flag set, the CPU raises a debug exception after every instruction, whether interrupts are on or
; off (Intel SDM volume 3, "Single-Step Exception Condition"). The handler looks at the flags that were saved.

TRAP_FLAG      equ 1 << 8
INTERRUPT_FLAG equ 1 << 9
SAVED_FLAGS    equ 8            ; above EIP and CS
VECTORS        equ 256

extern stepping, longest_stretch, kernel_entries
global step_entry, stepped_entries, set_trap_flag

%macro SET_TRAP_FLAG 0
    pushf
    or dword [esp], TRAP_FLAG
    popf
%endmacro

section .text

set_trap_flag:
    SET_TRAP_FLAG
    ret

step_entry:
    cmp dword [stepping], 0
    je .stop
    ; The instruction may have been a POPF or an IRET, of flags from before the stepping began.
    or dword [esp + SAVED_FLAGS], TRAP_FLAG
    test dword [esp + SAVED_FLAGS], INTERRUPT_FLAG
    jnz .interrupts_on
    push eax
    inc dword [stretch]
    mov eax, [stretch]
    cmp eax, [longest_stretch]
    jbe .no_record
    mov [longest_stretch], eax
.no_record:
    pop eax
    iret
.stop:
    and dword [esp + SAVED_FLAGS], ~TRAP_FLAG
.interrupts_on:
    mov dword [stretch], 0
    iret

; An interrupt clears the trap flag, so each comes here first. The jump is counted, and stands for the CPU's entry.
%assign vector 0
%rep VECTORS
entry_%+vector:
    SET_TRAP_FLAG
    jmp [kernel_entries + 4 * vector]
%assign vector vector + 1
%endrep

section .rodata
stepped_entries:
%assign vector 0
%rep VECTORS
    dd entry_%+vector
%assign vector vector + 1
%endrep

section .bss
stretch:
    resd 1

section .note.GNU-stack noalloc noexec nowrite progbits
