; Two hooks that C++ cannot write, because they need the program's registers as they are.

extern blocks_run, last_block, ending_frame, on_jump_back, on_disabling_interrupts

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

; cli.s puts a call to this before each CLI instruction, where the compiler expects no register to change.
global __tharsis_before_cli:function (__tharsis_before_cli.end - __tharsis_before_cli)
__tharsis_before_cli:
    push ebp
    mov ebp, esp
    pushfd
    pushad
    and esp, -16
    mov eax, [ebp + 4]
    call on_disabling_interrupts
    lea esp, [ebp - 36]
    popad
    popfd
    pop ebp
    ret
.end:

section .note.GNU-stack noalloc noexec nowrite progbits
