/* SPDX-License-Identifier: BSD-2-Clause */

/* Stream: a zpz_stream, with one method for one call of the library. */

#include "module.h"

struct stream {
    PyObject base;
    zpz_stream stream;
    struct dictionary *dictionary; /* Or NULL. */
    bool is_in_use;
};

static zpz_status start(struct stream *self, zpz_direction direction, const zpz_options *options)
{
    zpz_status status = zpz_init(&self->stream, direction, options);

    if (status != ZPZ_OK || self->dictionary == NULL)
        return status;
    return zpz_use_dictionary(&self->stream, self->dictionary->prepared);
}

/* Stream(encodes, options, dictionary) */
static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    const struct module_state *state = PyType_GetModuleState(type);
    int encodes = 0;
    PyObject *texts = NULL;
    PyObject *dictionary = NULL;
    zpz_options options;

    (void)keywords;
    if (!PyArg_ParseTuple(arguments, "pO!O", &encodes, &PyDict_Type, &texts, &dictionary) ||
        !zpz_read_options(texts, &options))
        return NULL;

    struct stream *self = (struct stream *)PyType_GenericAlloc(type, 0);

    if (self != NULL && zpz_read_dictionary(state, dictionary, &self->dictionary)) {
        zpz_status status = start(self, encodes ? ZPZ_ENCODE : ZPZ_DECODE, &options);

        if (status == ZPZ_OK)
            return &self->base;
        zpz_raise(state, status, self->stream.msg);
    }
    Py_XDECREF((PyObject *)self);
    return NULL;
}

/* Ending waits for the stream's threads. */
static void destroy(PyObject *object)
{
    struct stream *self = (struct stream *)object;
    PyThreadState *thread = PyEval_SaveThread();

    zpz_end(&self->stream);
    PyEval_RestoreThread(thread);
    Py_XDECREF((PyObject *)self->dictionary);
    zpz_free_object(object);
}

/* Each of several joined streams asks for the dictionary anew. */
static zpz_status run(struct stream *self, int mode)
{
    zpz_stream *stream = &self->stream;

    for (;;) {
        zpz_status status =
            mode == 0 ? zpz_process(stream) : zpz_flush(stream, (zpz_flush_mode)mode);

        if (status != ZPZ_E_DICTIONARY || self->dictionary == NULL)
            return status;
        status = zpz_use_dictionary(stream, self->dictionary->prepared);
        if (status != ZPZ_OK)
            return status;
    }
}

/* An error sticks, so the output before it is returned first, as if more were waiting. */
static PyObject *run_on(struct stream *self, const Py_buffer *in, const Py_buffer *out, int mode)
{
    zpz_stream *stream = &self->stream;
    PyThreadState *thread = PyEval_SaveThread();

    stream->next_in = in->buf;
    stream->avail_in = (size_t)in->len;
    stream->next_out = out->buf;
    stream->avail_out = (size_t)out->len;

    zpz_status status = run(self, mode);
    Py_ssize_t written = out->len - (Py_ssize_t)stream->avail_out;

    PyEval_RestoreThread(thread);
    self->is_in_use = false;
    if (status < 0 && written == 0)
        return zpz_raise(state_of(&self->base), status, stream->msg);
    return Py_BuildValue("nni", in->len - (Py_ssize_t)stream->avail_in, written,
                         status < 0 ? ZPZ_NEED_OUTPUT : status);
}

/* step(input, output, flush mode or 0) gives the bytes taken, the bytes written and the status. */
static PyObject *step(PyObject *object, PyObject *arguments)
{
    struct stream *self = (struct stream *)object;
    Py_buffer in;
    Py_buffer out;
    int mode = 0;

    if (!PyArg_ParseTuple(arguments, "y*w*i", &in, &out, &mode))
        return NULL;

    PyObject *result = zpz_claim(&self->is_in_use) ? run_on(self, &in, &out, mode) : NULL;

    PyBuffer_Release(&in);
    PyBuffer_Release(&out);
    return result;
}

static PyMethodDef methods[] = {{"step", step, METH_VARARGS, NULL}, {0}};

static PyType_Slot slots[] = {
    SLOT(Py_tp_new, create), SLOT(Py_tp_dealloc, destroy), {Py_tp_methods, methods}, {0}};

PyType_Spec zpz_stream_spec = {.name = "zpz._core.Stream",
                               .basicsize = sizeof(struct stream),
                               .flags = Py_TPFLAGS_DEFAULT,
                               .slots = slots};
