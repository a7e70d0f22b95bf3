; The two checks that must pass before any C++ can run, even to say why it cannot: the image must lie in real
; memory, and the CPU must have CMOV, which the compiler uses wherever it likes. startup.cpp makes the others.

UPPER_KIBIBYTES    equ 8        ; in the loader's information: the memory above the first megabyte
FLAG_ID            equ 1 << 21  ; a CPU has CPUID if this bit of EFLAGS can be changed
FEATURE_CMOV       equ 1 << 15  ; in EDX, from leaf 1
SCREEN             equ 0xb8000
SCREEN_CELLS       equ 25 * 80
GREY_ON_BLACK      equ 0x07
SERIAL_DATA        equ 0x3f8
SERIAL_STATUS      equ 0x3fd
TRANSMITTER_EMPTY  equ 1 << 5

section .text

; Jumps to EDI, with EBX as it was, only if the image fits. It cannot use the stack, which is in the image.
global refuse_small_memory:function (refuse_small_memory.end - refuse_small_memory)
extern __image_end
refuse_small_memory:
    mov esi, small_memory
    mov eax, __image_end
    shr eax, 10
    sub eax, 1024
    cmp [ebx + UPPER_KIBIBYTES], eax
    jb refuse
    jmp edi
.end:

; Returns, with EBX as it was, only if the CPU has CMOV.
global refuse_old_cpu:function (refuse_old_cpu.end - refuse_old_cpu)
refuse_old_cpu:
    mov esi, old_cpu
    push FLAG_ID
    popf
    pushf
    pop eax
    test eax, FLAG_ID
    jz refuse
    push ebx
    mov eax, 1
    cpuid
    pop ebx
    test edx, FEATURE_CMOV
    jz refuse
    ret
.end:

; Shows the line at ESI on the screen and the serial port, and halts.
refuse:
    mov edi, SCREEN
    mov ecx, SCREEN_CELLS
    mov ax, GREY_ON_BLACK << 8 | ' '
    rep stosw
    mov edi, SCREEN
.next_character:
    mov dx, SERIAL_STATUS
    in al, dx
    test al, TRANSMITTER_EMPTY
    jz .next_character
    lodsb
    mov dx, SERIAL_DATA
    out dx, al
    cmp al, ' '
    jb .sent                    ; the end of the line has no place on the screen
    stosw
.sent:
    cmp al, 10
    jne .next_character
.halt:
    hlt
    jmp .halt

; Beside the code, because the image's constants may lie beyond the end of memory.
small_memory:
    db "tharsis cannot start: there is too little memory for this program", 13, 10
old_cpu:
    db "tharsis cannot start: this CPU is older than a Pentium 4", 13, 10

section .note.GNU-stack noalloc noexec nowrite progbits
