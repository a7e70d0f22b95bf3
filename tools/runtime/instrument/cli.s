# The assembler reads this ahead of an instrumented program. A thread may be preempted just before it turns
# interrupts off, and the compiler gives no hook for that, so the instruction becomes a macro that has one.
.macro cli
    call __tharsis_before_cli
    .byte 0xfa
.endm

# So does the fence, which empties the store buffer.
.macro mfence
    call __tharsis_before_fence
    .byte 0x0f, 0xae, 0xf0
.endm
