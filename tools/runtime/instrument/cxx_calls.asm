; The functions in the compiled part of the C++ library that change the program's objects. Each tells
; cxx_library.cpp first, and then leaves the stack as it was, so that an exception never has to pass through here.
; A program's link diverts only those that it calls.

; The hook, and then the functions' mangled names.
%macro divert 2-*
%define hook %1
extern hook
%rep %0 - 1
%rotate 1
extern __real_%1
section .text.__wrap_%1 progbits alloc exec
global __wrap_%1:function
__wrap_%1:
    push ebp
    mov ebp, esp
    lea eax, [ebp + 4]          ; the return address, with the arguments above it
    and esp, -16
    call hook
    leave
    jmp __real_%1
%endrep
%endmacro

; The same, for the names that have one of several types between a start and an end.
%macro divert_types 4-*
%define types_hook %1
%define start %2
%define finish %3
%rep %0 - 3
%rotate 1
%xdefine name start %+ %3 %+ finish
divert types_hook, name
%endrep
%endmacro

; std::ostream's <<, put, write and flush
divert_types before_insertion, _ZNSolsE, , b, d, e, f, i, j, l, m, s, t, x, y, PKv, PFRSoS_E, PFRSt8ios_baseS0_E
divert_types before_insertion, _ZNSo9_M_insertI, EERSoT_, b, d, e, l, m, x, y, PKv
divert_types before_insertion, _ZStlsISt11char_traitsIcEERSt13basic_ostreamIcT_ES5_, , a, c, h, PKa, PKc, PKh
divert before_insertion, _ZNSo3putEc, _ZNSo5writeEPKci, _ZNSo5flushEv, \
    _ZSt16__ostream_insertIcSt11char_traitsIcEERSt13basic_ostreamIT_T0_ES6_PKS3_i, \
    _ZStlsIcSt11char_traitsIcESaIcEERSt13basic_ostreamIT_T0_ES7_RKNSt7__cxx1112basic_stringIS4_S5_T1_EE

; std::istream's >>, get, getline, read, ignore and peek
divert_types before_extraction, _ZNSirsER, , b, d, e, f, i, j, l, m, s, t, x, y
divert_types before_extraction, _ZNSi10_M_extractI, EERSiRT_, b, d, e, f, j, l, m, t, x, y
divert_types before_extraction, _ZNSi, , 3getEv, 3getERc, 4peekEv, 4readEPci, 6ignoreEv, 6ignoreEi, 6ignoreEii, \
    7getlineEPci, 7getlineEPcic
divert_types before_extraction, _ZSt7getlineIcSt11char_traitsIcESaIcEERSt13basic_istreamIT_T0_ES7_RNSt7__cxx1112, , \
    basic_stringIS4_S5_T1_EE, basic_stringIS4_S5_T1_EES4_
divert before_extraction, _ZStrsIcSt11char_traitsIcEERSt13basic_istreamIT_T0_ES6_RS3_, \
    _ZStrsIcSt11char_traitsIcESaIcEERSt13basic_istreamIT_T0_ES7_RNSt7__cxx1112basic_stringIS4_S5_T1_EE

; The links of std::list, and of std::map and std::set
divert before_list_insertion, _ZNSt8__detail15_List_node_base7_M_hookEPS0_
divert before_list_removal, _ZNSt8__detail15_List_node_base9_M_unhookEv
divert before_tree_insertion, _ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_
divert before_tree_removal, _ZSt28_Rb_tree_rebalance_for_erasePSt18_Rb_tree_node_baseRS_

section .note.GNU-stack noalloc noexec nowrite progbits
