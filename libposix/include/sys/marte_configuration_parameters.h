/* The machine that a MaRTE OS program is built for. */
#ifndef _THARSIS_SYS_MARTE_CONFIGURATION_PARAMETERS_H
#define _THARSIS_SYS_MARTE_CONFIGURATION_PARAMETERS_H

#include <sys/_marte.h>

#define ARCH_X86 0
#define ARCH_LINUX 1
#define ARCH_LINUX_LIB 2
#define ARCH_XTRATUM 3
#define ARCH_RPI 4
#define ARCH_GNAT_BB_ARM 5
#define ARCH_STM32F 6
#define ARCH_EV3 7

#define MARTE_ARCHITECTURE ARCH_X86

#endif
