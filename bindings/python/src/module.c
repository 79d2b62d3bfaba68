/* SPDX-License-Identifier: BSD-2-Clause */

/* The module zpz._core: its exceptions, its life cycle, and the reading of arguments. */

#include "module.h"

PyObject *zpz_raise(const struct module_state *state, zpz_status status, const char *message)
{
    if (status == ZPZ_E_MEMORY)
        return PyErr_NoMemory();
    if (message == NULL)
        message = zpz_status_name(status);
    if (status == ZPZ_E_USAGE) {
        PyErr_SetString(PyExc_ValueError, message);
        return NULL;
    }

    PyObject *type = status == ZPZ_E_TRUNCATED ? state->truncated_error : state->error;
    PyObject *error = PyObject_CallFunction(type, "s", message);
    PyObject *name = error == NULL ? NULL : PyUnicode_FromString(zpz_status_name(status));

    if (name != NULL && PyObject_SetAttrString(error, "status", name) == 0)
        PyErr_SetObject(type, error);
    Py_XDECREF(name);
    Py_XDECREF(error);
    return NULL;
}

static bool read_option(PyObject *key, PyObject *text, zpz_options *options)
{
    const char *name = NULL;
    const char *value = NULL;
    const char *message = NULL;

    if (!PyArg_Parse(key, "s", &name) || !PyArg_Parse(text, "s", &value))
        return false;

    zpz_status status = zpz_options_set(options, name, value, &message);

    if (status == ZPZ_E_UNSUPPORTED)
        PyErr_Format(PyExc_TypeError, "zpz has no option %R", key);
    else if (status != ZPZ_OK)
        PyErr_Format(PyExc_ValueError, "%s: %s", name, message);
    return status == ZPZ_OK;
}

/* The defaults are the command's, which has the level's window. */
bool zpz_read_options(PyObject *texts, zpz_options *options)
{
    PyObject *key = NULL;
    PyObject *text = NULL;

    zpz_options_init(options);
    options->window = ZPZ_WINDOW_AUTO;
    for (Py_ssize_t position = 0; PyDict_Next(texts, &position, &key, &text);)
        if (!read_option(key, text, options))
            return false;
    return true;
}

bool zpz_read_dictionary(const struct module_state *state, PyObject *given,
                         struct dictionary **dictionary)
{
    if (given == Py_None)
        return true;
    if (!PyObject_TypeCheck(given, (PyTypeObject *)state->dictionary_type)) {
        PyErr_SetString(PyExc_TypeError, "zpz_dict must be a ZpzDict or None");
        return false;
    }
    *dictionary = (struct dictionary *)Py_NewRef(given);
    return true;
}

bool zpz_claim(bool *is_in_use)
{
    if (*is_in_use) {
        PyErr_SetString(PyExc_RuntimeError, "the object is in use by another call");
        return false;
    }
    *is_in_use = true;
    return true;
}

void zpz_free_object(PyObject *object)
{
    PyTypeObject *type = Py_TYPE(object);

    ((freefunc)PyType_GetSlot(type, Py_tp_free))(object);
    Py_DECREF(type);
}

/* Life cycle */

static int add_errors(PyObject *module, struct module_state *state)
{
    state->error = PyErr_NewExceptionWithDoc(
        "zpz.ZpzError", "Bad data, or a limit. `status` is the name of the C status.", NULL, NULL);
    if (PyModule_AddObjectRef(module, "ZpzError", state->error) < 0)
        return -1;

    PyObject *bases = PyTuple_Pack(2, state->error, PyExc_EOFError);

    if (bases == NULL)
        return -1;
    state->truncated_error = PyErr_NewExceptionWithDoc(
        "zpz.ZpzTruncatedError", "The input has ended before the stream did.", bases, NULL);
    Py_DECREF(bases);
    return PyModule_AddObjectRef(module, "ZpzTruncatedError", state->truncated_error);
}

static int add_type(PyObject *module, PyType_Spec *spec)
{
    PyObject *type = PyType_FromModuleAndSpec(module, spec, NULL);
    int result = type == NULL ? -1 : PyModule_AddType(module, (PyTypeObject *)type);

    Py_XDECREF(type);
    return result;
}

static int fill_module(PyObject *module)
{
    struct module_state *state = PyModule_GetState(module);

    if (add_errors(module, state) < 0 || add_type(module, &zpz_dictionary_spec) < 0 ||
        add_type(module, &zpz_reader_spec) < 0 || add_type(module, &zpz_stream_spec) < 0 ||
        PyModule_AddStringConstant(module, "VERSION", zpz_version()) < 0)
        return -1;
    state->dictionary_type = PyObject_GetAttrString(module, "ZpzDict");
    return state->dictionary_type == NULL ? -1 : 0;
}

static int traverse_module(PyObject *module, visitproc visit, void *arg)
{
    struct module_state *state = PyModule_GetState(module);

    Py_VISIT(state->error);
    Py_VISIT(state->truncated_error);
    Py_VISIT(state->dictionary_type);
    return 0;
}

static int clear_module(PyObject *module)
{
    struct module_state *state = PyModule_GetState(module);

    Py_CLEAR(state->error);
    Py_CLEAR(state->truncated_error);
    Py_CLEAR(state->dictionary_type);
    zpz_end(&state->short_encoder);
    zpz_end(&state->short_decoder);
    return 0;
}

static void free_module(void *module)
{
    clear_module(module);
}

static PyMethodDef functions[] = {{"compress_short", zpz_compress_short, METH_O, NULL},
                                  {"decompress_short", zpz_decompress_short, METH_O, NULL},
                                  {"train", zpz_train, METH_VARARGS, NULL},
                                  {0}};

static PyModuleDef_Slot slots[] = {SLOT(Py_mod_exec, fill_module), {0}};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,   .m_name = "zpz._core", .m_size = sizeof(struct module_state),
    .m_methods = functions,  .m_slots = slots,      .m_traverse = traverse_module,
    .m_clear = clear_module, .m_free = free_module};

PyMODINIT_FUNC PyInit__core(void);

PyMODINIT_FUNC PyInit__core(void)
{
    return PyModuleDef_Init(&definition);
}
