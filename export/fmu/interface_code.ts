// The functions of FMI 2.0 for co-simulation. All must be there, even those that only refuse.

/**
 * An importer that builds the sources brings the standard's header. Without it, these few types do.
 */
const typesFor = (name: string): string => `
#if defined(__has_include)
#if __has_include("fmi2Functions.h")
#if !defined(FMI2_FUNCTION_PREFIX) && !defined(FMI2_OVERRIDE_FUNCTION_PREFIX) && !defined(DISABLE_PREFIX)
#define FMI2_FUNCTION_PREFIX ${name}_
#endif
#include "fmi2Functions.h"
#define EXPORTED
#endif
#endif

#ifndef EXPORTED
#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif
typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus } fmi2StatusKind;
typedef struct {
    void (*logger)(void *, const char *, fmi2Status, const char *, const char *, ...);
    void *(*allocateMemory)(size_t, size_t);
    void (*freeMemory)(void *);
    void (*stepFinished)(void *, fmi2Status);
    void *componentEnvironment;
} fmi2CallbackFunctions;
#endif
`;

const REFERENCES = "const unsigned *references, size_t count";

/** What it has nothing for: each function's result, and its parameters after the instance. */
const UNUSED: Readonly<Record<string, readonly [result: string, parameters: string]>> = {
  SetDebugLogging: ["fmi2OK", "int is_on, size_t count, const char *const *categories"],
  Terminate: ["fmi2OK", ""],
  ...Object.fromEntries(
    Object.entries({
      GetBoolean: "int *values",
      SetBoolean: "const int *values",
      GetString: "const char **values",
      SetString: "const char *const *values",
      SetRealInputDerivatives: "const int *orders, const double *values",
      GetRealOutputDerivatives: "const int *orders, double *values",
      GetDirectionalDerivative:
        "const unsigned *known, size_t known_count, const double *seed, double *values",
    }).map(([name, last]) => [
      name,
      ['count == 0 ? fmi2OK : fail(self, "it has no such values")', `${REFERENCES}, ${last}`],
    ]),
  ),
  CancelStep: ['fail(self, "no step is under way")', ""],
  ...Object.fromEntries(
    Object.entries({
      "": "fmi2Status",
      Real: "double",
      Integer: "int",
      Boolean: "int",
      String: "const char *",
    })
      .map((
        [name, type],
      ) => [`Get${name}Status`, ["fmi2Discard", `const fmi2StatusKind kind, ${type} *value`]]),
  ),
};

function unusedFunction([name, [result, parameters]]: [string, readonly string[]]): string {
  const all = ["void *self", ...parameters.split(", ").filter(Boolean)];
  const ignored = all.map((one) => `(void)${one.match(/\w+$/)![0]};`).join(" ");
  return `EXPORTED fmi2Status fmi2${name}(${
    all.join(", ")
  })\n{\n    ${ignored}\n    return ${result};\n}\n`;
}

export const interfaceCode = (name: string, guid: string): string =>
  `${typesFor(name)}
typedef struct {
    model_simulation run;
    void (*logger)(void *, const char *, fmi2Status, const char *, const char *, ...);
    void *environment;
    char name[128];
} model_instance;

static fmi2Status fail(void *self, const char *message)
{
    const model_instance *instance = (const model_instance *)self;
    if (instance && instance->logger) {
        instance->logger(instance->environment, instance->name, fmi2Error, "logStatusError", message);
    }
    return fmi2Error;
}

#define RUN (&((model_instance *)self)->run)

EXPORTED const char *fmi2GetTypesPlatform(void)
{
    return "default";
}

EXPORTED const char *fmi2GetVersion(void)
{
    return "2.0";
}

EXPORTED void *fmi2Instantiate(const char *name, fmi2Type type, const char *guid, const char *resources,
    const fmi2CallbackFunctions *functions, int is_visible, int is_logging)
{
    model_instance *self = (model_instance *)calloc(1, sizeof *self);
    (void)resources; (void)is_visible; (void)is_logging;
    if (!self) return 0;
    self->logger = functions ? functions->logger : 0;
    self->environment = functions ? functions->componentEnvironment : 0;
    strncpy(self->name, name ? name : "", sizeof self->name - 1);
    reset_simulation(RUN);
    if (type == fmi2CoSimulation && guid && strcmp(guid, "${guid}") == 0) return self;
    fail(self, type == fmi2CoSimulation ? "the description is that of another model" : "it is only for co-simulation");
    free(self);
    return 0;
}

EXPORTED void fmi2FreeInstance(void *self)
{
    free(self);
}

EXPORTED fmi2Status fmi2Reset(void *self)
{
    reset_simulation(RUN);
    return fmi2OK;
}

EXPORTED fmi2Status fmi2SetupExperiment(void *self, int has_tolerance, double tolerance, double start, int has_stop, double stop)
{
    (void)has_tolerance; (void)tolerance; (void)has_stop; (void)stop;
    RUN->start_time = start;
    return fmi2OK;
}

EXPORTED fmi2Status fmi2EnterInitializationMode(void *self)
{
    return RUN->is_running ? fail(self, "it has started already, so reset it first") : fmi2OK;
}

EXPORTED fmi2Status fmi2ExitInitializationMode(void *self)
{
    read_outputs(RUN);
    RUN->is_running = 1;
    return fmi2OK;
}

EXPORTED fmi2Status fmi2GetReal(void *self, ${REFERENCES}, double *values)
{
    int is_read = 0;
    for (size_t k = 0; k < count; k++) {
        if (references[k] > 2 * STATES + INPUTS) return fail(self, "it has no such variable");
        if (references[k] < STATES && !is_read++) read_outputs(RUN);
        values[k] = RUN->reals[references[k]];
    }
    return fmi2OK;
}

EXPORTED fmi2Status fmi2SetReal(void *self, ${REFERENCES}, const double *values)
{
    for (size_t k = 0; k < count; k++) {
        unsigned place = references[k];
        int is_parameter = place < 2 * STATES || place == 2 * STATES + INPUTS;
        if (place < STATES || place > 2 * STATES + INPUTS) return fail(self, "only inputs and parameters can be set");
        if (is_parameter && RUN->is_running) return fail(self, "a parameter can only be set before the start");
        if (!isfinite(values[k])) return fail(self, "expected a finite number");
        RUN->reals[place] = values[k];
    }
    return fmi2OK;
}

EXPORTED fmi2Status fmi2GetInteger(void *self, ${REFERENCES}, int *values)
{
    for (size_t k = 0; k < count; k++) {
        if ((double)references[k] >= (double)CATEGORIES) return fail(self, "it has no such variable");
        values[k] = RUN->levels[references[k]] + 1;
    }
    return fmi2OK;
}

EXPORTED fmi2Status fmi2SetInteger(void *self, ${REFERENCES}, const int *values)
{
    @if hasCategories
    for (size_t k = 0; k < count; k++) {
        if (references[k] >= CATEGORIES) return fail(self, "it has no such variable");
        if (values[k] < 1 || values[k] > CATEGORY[references[k]][2]) return fail(self, "the model has not seen that level");
        RUN->levels[references[k]] = values[k] - 1;
    }
    return fmi2OK;
    @else
    (void)references; (void)values;
    return count == 0 ? fmi2OK : fail(self, "it has no such variable");
    @end
}

EXPORTED fmi2Status fmi2DoStep(void *self, double time, double step, int is_final)
{
    (void)is_final;
    if (!RUN->is_running) return fail(self, "it has not been initialised");
    if (!(step >= 0 && isfinite(time + step))) return fail(self, "expected a finite step of 0 or more");
    run_until(RUN, time + step);
    for (int j = 0; j < STATES; j++) {
        if (!(fabs(RUN->reals[j] - BOUND_CENTER[j]) < BOUND[j])) return fail(self, "the forecast has diverged");
    }
    return fmi2OK;
}

EXPORTED fmi2Status fmi2GetFMUstate(void *self, void **saved)
{
    if (!*saved && !(*saved = malloc(sizeof *RUN))) return fail(self, "there is no memory left");
    memcpy(*saved, RUN, sizeof *RUN);
    return fmi2OK;
}

EXPORTED fmi2Status fmi2SetFMUstate(void *self, void *saved)
{
    if (!saved) return fail(self, "expected a saved state");
    memcpy(RUN, saved, sizeof *RUN);
    return fmi2OK;
}

EXPORTED fmi2Status fmi2FreeFMUstate(void *self, void **saved)
{
    (void)self;
    if (!saved) return fmi2OK;
    free(*saved);
    *saved = 0;
    return fmi2OK;
}

EXPORTED fmi2Status fmi2SerializedFMUstateSize(void *self, void *saved, size_t *size)
{
    (void)self; (void)saved;
    *size = sizeof(model_simulation);
    return fmi2OK;
}

EXPORTED fmi2Status fmi2SerializeFMUstate(void *self, void *saved, char *bytes, size_t size)
{
    if (!saved || size < sizeof *RUN) return fail(self, "expected a saved state, and room for it");
    memcpy(bytes, saved, sizeof *RUN);
    return fmi2OK;
}

EXPORTED fmi2Status fmi2DeSerializeFMUstate(void *self, const char *bytes, size_t size, void **saved)
{
    if (size != sizeof *RUN) return fail(self, "that is not a state of this model");
    if (!(*saved = malloc(size))) return fail(self, "there is no memory left");
    memcpy(*saved, bytes, size);
    return fmi2OK;
}

${Object.entries(UNUSED).map(unusedFunction).join("\n")}`;
