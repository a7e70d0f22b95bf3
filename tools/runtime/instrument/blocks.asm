; Hooks that C++ cannot write, because they need the program's registers as they are.

extern blocks_run, last_block, ending_frame, on_jump_back, on_disabling_interrupts, on_fence_instruction

section .text

; GCC calls this at the start of each basic block, under -fsanitize-coverage=trace-pc. It counts the block. A
; jump backwards may be a loop, and then on_jump_back gets the registers that last across a call.
global __sanitizer_cov_trace_pc:function (__sanitizer_cov_trace_pc.end - __sanitizer_cov_trace_pc)
__sanitizer_cov_trace_pc:
    inc dword [blocks_run]
    cmp ebp, [ending_frame]     ; a function may have one more block after it has said that it ends
    je .done
    mov eax, [esp]
    cmp eax, [last_block]
    mov [last_block], eax
    jbe .backwards
.done:
    ret
.backwards:
    push ebp
    mov ebp, esp
    push ebx
    push esi
    push edi
    mov eax, esp
    and esp, -16
    call on_jump_back
    leave
    ret
.end:

; cli.s puts a call to one of these before an instruction, where the compiler expects no register to change.
%macro hook 2
global %1:function (%1.end - %1)
%1:
    push ebp
    mov ebp, esp
    pushfd
    pushad
    and esp, -16
    mov eax, [ebp + 4]
    call %2
    lea esp, [ebp - 36]
    popad
    popfd
    pop ebp
    ret
.end:
%endmacro

hook __tharsis_before_cli, on_disabling_interrupts
hook __tharsis_before_fence, on_fence_instruction

section .note.GNU-stack noalloc noexec nowrite progbits
