/* SPDX-License-Identifier: BSD-2-Clause */

/* Reader: a zpz_reader, whose source is a Python function. */

#include "module.h"

struct reader {
    PyObject base;
    zpz_reader reader;
    PyObject *read_at;             /* Takes a position and a size, and returns bytes. */
    struct dictionary *dictionary; /* Or NULL. */
    PyThreadState *thread;         /* While the GIL is released. */
    bool is_in_use;
};

static ptrdiff_t call_source(PyObject *function, uint8_t *buffer, size_t size, uint64_t position)
{
    PyObject *result =
        PyObject_CallFunction(function, "Kn", (unsigned long long)position, (Py_ssize_t)size);
    Py_buffer bytes;
    ptrdiff_t count = -1;

    if (result != NULL && PyObject_GetBuffer(result, &bytes, PyBUF_SIMPLE) == 0) {
        count = (size_t)bytes.len < size ? bytes.len : (ptrdiff_t)size;
        memcpy(buffer, bytes.buf, (size_t)count);
        PyBuffer_Release(&bytes);
    }
    Py_XDECREF(result);
    return count;
}

/* Only the calling thread reads. An exception stays set until the library has returned. */
static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    struct reader *self = handle;

    PyEval_RestoreThread(self->thread);

    ptrdiff_t count = PyErr_Occurred() ? -1 : call_source(self->read_at, buffer, size, position);

    self->thread = PyEval_SaveThread();
    return count;
}

static bool leave_python(struct reader *self)
{
    if (!zpz_claim(&self->is_in_use))
        return false;
    self->thread = PyEval_SaveThread();
    return true;
}

/* Raises if it returns false. */
static bool return_to_python(struct reader *self, zpz_status status)
{
    PyEval_RestoreThread(self->thread);
    self->is_in_use = false;
    if (status < 0 && !PyErr_Occurred())
        zpz_raise(state_of(&self->base), status, self->reader.msg);
    return !PyErr_Occurred();
}

static bool open_source(struct reader *self, uint64_t size, const zpz_options *options)
{
    zpz_source source = {read_at, self, size};

    if (!leave_python(self) ||
        !return_to_python(self, zpz_reader_open(&self->reader, &source, options)))
        return false;
    if (self->dictionary != NULL)
        zpz_reader_set_dictionary(&self->reader,
                                  (const uint8_t *)PyBytes_AsString(self->dictionary->content),
                                  (size_t)PyBytes_Size(self->dictionary->content));
    return true;
}

/* Reader(read_at, size, options, dictionary) */
static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    PyObject *function = NULL;
    unsigned long long size = 0;
    PyObject *texts = NULL;
    PyObject *dictionary = NULL;
    zpz_options options;

    (void)keywords;
    if (!PyArg_ParseTuple(arguments, "OKO!O", &function, &size, &PyDict_Type, &texts,
                          &dictionary) ||
        !zpz_read_options(texts, &options))
        return NULL;

    struct reader *self = (struct reader *)PyType_GenericAlloc(type, 0);

    if (self == NULL)
        return NULL;
    self->read_at = Py_NewRef(function);
    if (zpz_read_dictionary(PyType_GetModuleState(type), dictionary, &self->dictionary) &&
        open_source(self, size, &options))
        return &self->base;
    Py_DECREF(&self->base);
    return NULL;
}

static void destroy(PyObject *object)
{
    struct reader *self = (struct reader *)object;

    zpz_reader_close(&self->reader);
    Py_XDECREF(self->read_at);
    Py_XDECREF((PyObject *)self->dictionary);
    zpz_free_object(object);
}

static PyObject *read_into(struct reader *self, uint64_t offset, const Py_buffer *out)
{
    size_t count = 0;

    if (!leave_python(self))
        return NULL;

    /* Seeking also clears the last error, which the same place then gives again. */
    if (offset != self->reader.offset || self->reader.msg != NULL)
        zpz_reader_seek(&self->reader, offset);

    zpz_status status = zpz_reader_read(&self->reader, out->buf, (size_t)out->len, &count);

    return return_to_python(self, count > 0 ? ZPZ_OK : status) ? PyLong_FromSize_t(count) : NULL;
}

/* read(offset, output) gives the bytes written, and 0 at the end. */
static PyObject *read_method(PyObject *object, PyObject *arguments)
{
    unsigned long long offset = 0;
    Py_buffer out;

    if (!PyArg_ParseTuple(arguments, "Kw*", &offset, &out))
        return NULL;

    PyObject *result = read_into((struct reader *)object, offset, &out);

    PyBuffer_Release(&out);
    return result;
}

/* block(number) gives its offset, its size, and how much of that is copied. */
static PyObject *block_method(PyObject *object, PyObject *arguments)
{
    struct reader *self = (struct reader *)object;
    unsigned long long number = 0;
    zpz_block block;

    if (!PyArg_ParseTuple(arguments, "K", &number) || !leave_python(self) ||
        !return_to_python(self, zpz_reader_block(&self->reader, number, &block)))
        return NULL;
    return Py_BuildValue("KKK", (unsigned long long)block.offset,
                         (unsigned long long)block.decoded_size,
                         (unsigned long long)block.copied_size);
}

static PyObject *get_size(PyObject *object, void *unused)
{
    (void)unused;
    return PyLong_FromUnsignedLongLong(((struct reader *)object)->reader.decoded_size);
}

static PyObject *get_block_count(PyObject *object, void *unused)
{
    (void)unused;
    return PyLong_FromUnsignedLongLong(((struct reader *)object)->reader.block_count);
}

static PyMethodDef methods[] = {
    {"read", read_method, METH_VARARGS, NULL}, {"block", block_method, METH_VARARGS, NULL}, {0}};

static PyGetSetDef properties[] = {
    {.name = "size", .get = get_size}, {.name = "block_count", .get = get_block_count}, {0}};

static PyType_Slot slots[] = {SLOT(Py_tp_new, create),
                              SLOT(Py_tp_dealloc, destroy),
                              {Py_tp_methods, methods},
                              {Py_tp_getset, properties},
                              {0}};

PyType_Spec zpz_reader_spec = {.name = "zpz._core.Reader",
                               .basicsize = sizeof(struct reader),
                               .flags = Py_TPFLAGS_DEFAULT,
                               .slots = slots};
