# SPDX-License-Identifier: BSD-2-Clause
# The programs that make tuned tables. They are built only on request.

EXTRA_DIST += tools/lz77-samples
EXTRA_PROGRAMS += tools/train_lz77
tools_train_lz77_LDADD = lib/libzpz-core.la

EXTRA_PROGRAMS += tools/tune_slice_rates
tools_tune_slice_rates_LDADD = lib/libzpz-core.la -lm

EXTRA_PROGRAMS += tools/method_costs
tools_method_costs_LDADD = lib/libzpz-core.la -lm
