/* SPDX-License-Identifier: BSD-2-Clause */

/* What the parts of zpz._core share. The classes that users see are written in Python, over these.
 */

#ifndef PYTHON_MODULE_H
#define PYTHON_MODULE_H

#define Py_LIMITED_API 0x030B0000
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>
#include <string.h>

#include <zpz/reader.h>

struct module_state {
    PyObject *error;
    PyObject *truncated_error;
    PyObject *dictionary_type;
    zpz_stream short_encoder; /* For short.c. */
    zpz_stream short_decoder;
};

struct dictionary {
    PyObject base;
    PyObject *content; /* Bytes. */
    zpz_dictionary *prepared;
};

/* A slot holds a function as a void pointer. */
#define SLOT(id, function)                                                                         \
    {                                                                                              \
        id, (void *)(function)                                                                     \
    }

extern PyType_Spec zpz_dictionary_spec;
extern PyType_Spec zpz_reader_spec;
extern PyType_Spec zpz_stream_spec;

PyObject *zpz_compress_short(PyObject *module, PyObject *data);
PyObject *zpz_decompress_short(PyObject *module, PyObject *data);
PyObject *zpz_train(PyObject *module, PyObject *arguments);

/* Raises the exception that suits an error, and returns NULL. */
PyObject *zpz_raise(const struct module_state *state, zpz_status status, const char *message);

/* From a dict of names and values as zpz_options_set() takes them. Raises if it returns false. */
bool zpz_read_options(PyObject *texts, zpz_options *options);

/* Sets *dictionary to a new reference, or to NULL for None. Raises if it returns false. */
bool zpz_read_dictionary(const struct module_state *state, PyObject *given,
                         struct dictionary **dictionary);

/* An object is in use while the GIL is released. Raises if it returns false. */
bool zpz_claim(bool *is_in_use);

void zpz_free_object(PyObject *object);

static inline struct module_state *state_of(PyObject *object)
{
    return PyType_GetModuleState(Py_TYPE(object));
}

#endif
