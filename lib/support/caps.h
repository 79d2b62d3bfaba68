/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Caps: limits that the encoder sets itself, and that are no part of the format. Faults gather
 * within a few bytes of one, where little real data goes. So a test build makes every cap tiny.
 */

#ifndef ZPZ_SUPPORT_CAPS_H
#define ZPZ_SUPPORT_CAPS_H

#ifdef ZPZ_TINY_CAPS
#define CAP(usual, tiny) (tiny)
#else
#define CAP(usual, tiny) (usual)
#endif

#endif
