/* SPDX-License-Identifier: BSD-2-Clause */

/* Made by tools/method_costs.c. docs/performance.md names the data and the machine. */

[ZPZ_METHOD_BWT] = {{15, 67}, {7, 42}, 0},
[BWT_WITH_RANS] = {{13, 47}, {4, 15}, 0},
[ZPZ_METHOD_LZ77] = {{5, 1}, {1, 1}, 40},
[ZPZ_METHOD_LZ77_ZP] = {{10, 15}, {0, 21}, 42},
[ZPZ_METHOD_LZ77_OPT_ZP] = {{93, 12}, {2, 45}, 4},
[ZPZ_METHOD_CM] = {{56, 114}, {45, 322}, -6},
[ZPZ_METHOD_LPC] = {{12, 13}, {9, 11}, 0},
