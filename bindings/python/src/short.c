/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Short messages with the default options take less time than setting up a stream, or releasing the
 * GIL. So they share two streams, which the GIL guards. For all else these functions return None,
 * and the general code then gives the result or the error.
 */

#include "module.h"

#define INPUT_MAX  2048
#define OUTPUT_MAX 16384

static zpz_status restart(zpz_stream *stream, zpz_direction direction)
{
    zpz_options options;

    if (stream->state != NULL)
        return zpz_reset(stream);
    zpz_options_init(&options);

    /* A block that is too large is then refused before it is decoded. */
    options.output_limit = OUTPUT_MAX;
    return zpz_init(stream, direction, &options);
}

static PyObject *code_short(zpz_stream *stream, zpz_direction direction, PyObject *data)
{
    uint8_t out[OUTPUT_MAX];
    Py_buffer in;
    bool is_done = false;

    if (PyObject_GetBuffer(data, &in, PyBUF_SIMPLE) < 0) {
        PyErr_Clear();
        Py_RETURN_NONE;
    }

    /* A stream with a header can state a large working size, so only short frames are decoded. */
    bool is_short = in.len <= INPUT_MAX && (direction == ZPZ_ENCODE ||
                                            (in.len > 1 && ((const uint8_t *)in.buf)[1] < 0x40));

    if (is_short && restart(stream, direction) == ZPZ_OK) {
        stream->next_in = in.buf;
        stream->avail_in = (size_t)in.len;
        stream->next_out = out;
        stream->avail_out = sizeof out;
        is_done = zpz_flush(stream, ZPZ_FINISH) == ZPZ_STREAM_END && stream->avail_in == 0;
        stream->next_out = NULL;
    }

    /* Releasing can run Python code, and so let another call use the stream. */
    Py_ssize_t size = (Py_ssize_t)stream->total_out;

    PyBuffer_Release(&in);
    if (!is_done)
        Py_RETURN_NONE;
    return PyBytes_FromStringAndSize((const char *)out, size);
}

PyObject *zpz_compress_short(PyObject *module, PyObject *data)
{
    struct module_state *state = PyModule_GetState(module);

    return code_short(&state->short_encoder, ZPZ_ENCODE, data);
}

PyObject *zpz_decompress_short(PyObject *module, PyObject *data)
{
    struct module_state *state = PyModule_GetState(module);

    return code_short(&state->short_decoder, ZPZ_DECODE, data);
}
