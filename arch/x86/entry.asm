; The first and last instructions of every interrupt and exception.
;
; The CPU pushes EFLAGS, CS and EIP. Each entry point then builds an ordinary call frame on top, so that a
; backtrace passes through it, and saves the three registers that a C++ function is free to change.

CODE_SELECTOR equ 0x08
DATA_SELECTOR equ 0x10
HANDLER_ROOM  equ 1024

extern handle_exception, handle_line, handle_alarm, handle_soft_interrupt

%include "arch/x86/entry_frames.inc"

; ENTRY name, handler [, number]: calls handler(frame, number), whose arguments are in EAX and EDX.
%macro ENTRY 2-3
global %1:function (%%end - %1)
%1:
    push ebp
    mov ebp, esp
    push eax
    push ecx
    push edx
%%saved:
%if %0 == 2
    sub esp, HANDLER_ROOM       ; a stack that is nearly full overflows here, before the kernel has begun any work
    pop eax
    lea esp, [ebp - 12]
%endif
    and esp, -16
    cld
%if %0 == 3
    mov eax, ebp
    mov edx, %3
%endif
    call %2
    mov eax, [ebp - 4]
    mov ecx, [ebp - 8]
    mov edx, [ebp - 12]
    leave
%%leaving:
    iret
%%end:
DESCRIBE_FRAME %1, %%saved, %%leaving, %%end
%endmacro

section .interrupt_entries progbits alloc exec nowrite
global interrupt_entries_start, interrupt_entries_end

interrupt_entries_start:
    nop

ENTRY alarm_entry, handle_alarm
ENTRY soft_interrupt_entry, handle_soft_interrupt
ENTRY line_entry, handle_line

; EXCEPTION name, vector [, error_code]. Some exceptions push an error code too. It is put aside, so that all
; frames look alike.
%macro EXCEPTION 2-3
global %1_exception
%1_exception:
%if %0 == 3
    pop dword [exception_error_code]
%endif
ENTRY %1_entry, handle_exception, %2
%endmacro

; Exceptions that mean the same to the kernel share an entry point.
EXCEPTION division, 0
EXCEPTION non_maskable, 2
EXCEPTION breakpoint, 3
EXCEPTION opcode, 6
EXCEPTION protection, 13, error_code
EXCEPTION page, 14, error_code
EXCEPTION floating_point, 16

global spurious_entry:function
spurious_entry:
    iret

interrupt_entries_end:
    nop

; void halt_until_interrupt()
; STI takes effect after the next instruction, so no interrupt can slip in before the HLT and be slept through.
global halt_until_interrupt:function (halt_until_interrupt.end - halt_until_interrupt)
halt_until_interrupt:
    sti
    hlt
    cli
    ret
.end:

; void load_descriptor_tables(const TablePointer& segments, const TablePointer& gates)
global load_descriptor_tables:function (load_descriptor_tables.end - load_descriptor_tables)
load_descriptor_tables:
    mov eax, [esp + 4]
    lgdt [eax]
    mov eax, [esp + 8]
    lidt [eax]
    mov ax, DATA_SELECTOR
    mov ds, ax
    mov es, ax
    mov fs, ax
    mov gs, ax
    mov ss, ax
    jmp CODE_SELECTOR:.reloaded
.reloaded:
    ret
.end:

section .bss
global exception_error_code
exception_error_code:
    resd 1

section .note.GNU-stack noalloc noexec nowrite progbits
