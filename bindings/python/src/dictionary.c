/* SPDX-License-Identifier: BSD-2-Clause */

/* ZpzDict, and the trainer. */

#include "module.h"

static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *keywords)
{
    static char *names[] = {"", NULL};
    Py_buffer content;

    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "y*:ZpzDict", names, &content))
        return NULL;

    struct dictionary *self = (struct dictionary *)PyType_GenericAlloc(type, 0);

    if (self != NULL)
        self->content = PyBytes_FromStringAndSize(content.buf, content.len);
    PyBuffer_Release(&content);
    if (self != NULL && self->content != NULL) {
        self->prepared = zpz_dictionary_create((const uint8_t *)PyBytes_AsString(self->content),
                                               (size_t)PyBytes_Size(self->content));
        if (self->prepared != NULL)
            return &self->base;
        PyErr_NoMemory();
    }
    Py_XDECREF((PyObject *)self);
    return NULL;
}

static void destroy(PyObject *object)
{
    struct dictionary *self = (struct dictionary *)object;

    zpz_dictionary_free(self->prepared);
    Py_XDECREF(self->content);
    zpz_free_object(object);
}

static PyObject *get_content(PyObject *object, void *unused)
{
    (void)unused;
    return Py_NewRef(((struct dictionary *)object)->content);
}

static PyObject *get_id(PyObject *object, void *unused)
{
    PyObject *content = ((struct dictionary *)object)->content;

    (void)unused;
    return PyLong_FromUnsignedLong(
        zpz_adler32(1, (const uint8_t *)PyBytes_AsString(content), (size_t)PyBytes_Size(content)));
}

static PyObject *reduce(PyObject *object, PyObject *unused)
{
    (void)unused;
    return Py_BuildValue("O(O)", Py_TYPE(object), ((struct dictionary *)object)->content);
}

static PyMethodDef methods[] = {{"__reduce__", reduce, METH_NOARGS, NULL}, {0}};

static PyGetSetDef properties[] = {
    {.name = "dict_content", .get = get_content, .doc = "The dictionary's bytes."},
    {.name = "dict_id", .get = get_id, .doc = "Their Adler-32, by which a stream names them."},
    {0}};

static PyType_Slot slots[] = {
    SLOT(Py_tp_new, create),
    SLOT(Py_tp_dealloc, destroy),
    {Py_tp_methods, methods},
    {Py_tp_getset, properties},
    {Py_tp_doc, "ZpzDict(dict_content, /)\n--\n\nA prepared dictionary. Threads may share it."},
    {0}};

PyType_Spec zpz_dictionary_spec = {.name = "zpz.ZpzDict",
                                   .basicsize = sizeof(struct dictionary),
                                   .flags = Py_TPFLAGS_DEFAULT,
                                   .slots = slots};

/* Returns the sizes, which add up to at most the total, or else raises and returns NULL. */
static size_t *read_sizes(PyObject *tuple, size_t total)
{
    size_t *sizes = PyMem_Calloc((size_t)PyTuple_Size(tuple) + 1, sizeof *sizes);

    if (sizes == NULL)
        return (size_t *)PyErr_NoMemory();
    for (Py_ssize_t i = 0; i < PyTuple_Size(tuple) && !PyErr_Occurred(); i++) {
        sizes[i] = PyLong_AsSize_t(PyTuple_GetItem(tuple, i));
        if (sizes[i] > total && !PyErr_Occurred())
            PyErr_SetString(PyExc_ValueError, "the sizes pass the end of the samples");
        total -= sizes[i];
    }
    if (!PyErr_Occurred())
        return sizes;
    PyMem_Free(sizes);
    return NULL;
}

static PyObject *train_into(const Py_buffer *out, const Py_buffer *samples, PyObject *tuple)
{
    size_t count = (size_t)PyTuple_Size(tuple);
    size_t *sizes = read_sizes(tuple, (size_t)samples->len);
    size_t size = (size_t)out->len;
    const char *message = NULL;

    if (sizes == NULL)
        return NULL;

    PyThreadState *thread = PyEval_SaveThread();
    zpz_status status = zpz_dictionary_train(out->buf, &size, samples->buf, sizes, count, &message);

    PyEval_RestoreThread(thread);
    PyMem_Free(sizes);
    if (status == ZPZ_OK)
        return PyBytes_FromStringAndSize(out->buf, (Py_ssize_t)size);
    return status == ZPZ_E_MEMORY ? PyErr_NoMemory()
                                  : PyErr_Format(PyExc_ValueError, "%s", message);
}

/* train(output, samples, sizes) gives the dictionary's bytes. */
PyObject *zpz_train(PyObject *module, PyObject *arguments)
{
    Py_buffer out;
    Py_buffer samples;
    PyObject *sizes = NULL;

    (void)module;
    if (!PyArg_ParseTuple(arguments, "w*y*O!", &out, &samples, &PyTuple_Type, &sizes))
        return NULL;

    PyObject *result = train_into(&out, &samples, sizes);

    PyBuffer_Release(&out);
    PyBuffer_Release(&samples);
    return result;
}
