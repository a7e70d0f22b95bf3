; Tells a debugger where an entry point keeps the interrupted code's registers, so that a backtrace passes
; through an interrupt that came at any instruction. The kernel itself never reads this.
;
; It is DWARF's call frame information (DWARF 4, section 6.4). Each register is found at some number of words
; below the "frame address", which here is the stack pointer of the interrupted code.

DWARF_EAX equ 0
DWARF_ECX equ 1
DWARF_EDX equ 2
DWARF_ESP equ 4
DWARF_EBP equ 5
DWARF_EIP equ 8

%define AFTER(bytes) 0x02, bytes
%define FRAME_ADDRESS(register, words) 0x0c, DWARF_ %+ register, 4 * words
%define SAVED(register, words) 0x80 + DWARF_ %+ register, words
%define RESTORED(register) 0x08, DWARF_ %+ register

section .debug_frame noalloc align=1

; What all entry points have in common: the CPU has pushed EFLAGS, CS and EIP.
common_frame:
    dd .end - $ - 4, -1
    db 1                        ; version
    db "S", 0                   ; the saved EIP is the interrupted instruction, and not just past a call
    db 1, 0x7c, DWARF_EIP       ; code is counted in bytes, and the stack in steps of -4
    db FRAME_ADDRESS(ESP, 3), SAVED(EIP, 3)
    align 4, db 0
.end:

; DESCRIBE_FRAME start, where the registers have been saved, the IRET, end
%macro DESCRIBE_FRAME 4
section .debug_frame
    dd %%end - $ - 4, common_frame, %1, %4 - %1
    db AFTER(1), FRAME_ADDRESS(ESP, 4), SAVED(EBP, 4)
    db AFTER(2), FRAME_ADDRESS(EBP, 4)
    db AFTER(%2 - %1 - 3), SAVED(EAX, 5), SAVED(ECX, 6), SAVED(EDX, 7)
    db AFTER(%3 - %2), FRAME_ADDRESS(ESP, 3), RESTORED(EBP), RESTORED(EAX), RESTORED(ECX), RESTORED(EDX)
    align 4, db 0
%%end:
section .interrupt_entries
%endmacro
