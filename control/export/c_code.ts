// The functions of an exported C file. `model_` becomes the file's prefix.

const SHARED = `
static double dot(const double *a, const double *b, int length)
{
    double sum = 0;
    for (int i = 0; i < length; i++) sum += a[i] * b[i];
    return sum;
}
@if hasAngles

/* The whole turns that take an angle to within half a turn of a center. */
static double turns_from(double center, double angle, double period)
{
    return period * floor((angle - center) / period + 0.5);
}

/* Takes the jumps of a full turn out of some rows, which stand newest first. */
static void unwrap(double *rows, int count)
{
    for (int a = 0; a < ANGLES; a++) {
        for (int row = 1; row < count; row++) {
            double *angle = &rows[row * MODELLED + ANGLE[a]];
            *angle -= turns_from(angle[-MODELLED], *angle, PERIOD[a]);
        }
    }
}
@end

/* What is modelled of a measured row. */
static void project(const double *measured, double *values)
{
    @if hasModes
    for (int k = 0; k < MODELLED; k++) {
        values[k] = 0;
        for (int j = 0; j < STATES; j++) values[k] += PROJECTION[k][j] * (measured[j] - MEANS[j]);
    }
    @else
    for (int j = 0; j < STATES; j++) values[j] = measured[j];
    @end
}

static void remember(model_state *state, const double *input)
{
    @if hasInputs
    for (int k = 0; k < INPUTS; k++) {
        for (int lag = LAGS - 1; lag > 0; lag--) state->inputs[lag][k] = state->inputs[lag - 1][k];
        state->inputs[0][k] = input[k];
    }
    @else
    (void)state;
    (void)input;
    @end
}
@if hasProducts

/* Given the first features, fills in their products. */
static void lift(double *phi, int given)
{
    for (int m = given; m < FEATURES; m++) {
        phi[m] = phi[FACTORS[m - given][0]] * phi[FACTORS[m - given][1]];
    }
}
@end
@if fades

/* 0 within the training data, and rising to 1 beyond it. Also tells which entry is furthest out. */
static double remoteness(const double *x, int *furthest)
{
    double most = 0;
    *furthest = 0;
    for (int j = 0; j < WIDTH; j++) {
        double distance = fabs(x[j] - MIDDLE[j]) / HALF_WIDTH[j];
        if (distance > most) {
            most = distance;
            *furthest = j;
        }
    }
    return fmin(fmax((most - FADE_FROM) / (FADE_TO - FADE_FROM), 0), 1);
}
@end
`;

const REFINED = `
/* z: 1, the state without its integrators, each rotor's sine and cosine, and the inputs. */
static void regressors(const model_state *state, double *z)
{
    z[0] = 1;
    for (int i = INTEGRATORS; i < SIZE; i++) z[1 + i - INTEGRATORS] = state->s[i];
    @if hasRotors
    for (int r = 0; r < ROTORS; r++) {
        z[1 + SIZE - INTEGRATORS + 2 * r] = sin(RADIANS[r] * state->s[ROTOR[r]]);
        z[2 + SIZE - INTEGRATORS + 2 * r] = cos(RADIANS[r] * state->s[ROTOR[r]]);
    }
    @end
    @if hasInputs
    for (int j = FIRST_INPUT; j < WIDTH; j++) {
        const double *weights = INPUT_MAP[j - FIRST_INPUT];
        z[j] = weights[0];
        for (int t = 0; t < TAPS; t++) z[j] += weights[1 + t] * state->inputs[TAP[t][0]][TAP[t][1]];
    }
    @end
}
@if hasGates

/* Each cluster's share of its mixture. */
static void gate(const double *z, double *shares)
{
    for (int group = 0; group < GROUPS; group++) {
        int first = GROUP[group][0];
        int end = GROUP[group][1];
        double top = -HUGE_VAL;
        double total = 0;
        for (int g = first; g < end; g++) top = fmax(top, shares[g] = dot(GATES[g], z, WIDTH));
        for (int g = first; g < end; g++) total += shares[g] = exp(shares[g] - top);
        for (int g = first; g < end; g++) shares[g] /= total;
    }
}
@end

/* What is added to entry i of the linear model. Unless slope is null, it gets the derivative by z. */
static double correction(int i, const double *phi, const double *shares, double *slope)
{
    double sum = dot(WEIGHTS[i], phi, FEATURES);
    if (slope) {
        for (int m = 0; m < FEATURES; m++) slope[m] = WEIGHTS[i][m];
        @if hasProducts
        for (int m = FEATURES - 1; m >= WIDTH; m--) {
            const int *factors = FACTORS[m - WIDTH];
            slope[factors[0]] += slope[m] * phi[factors[1]];
            slope[factors[1]] += slope[m] * phi[factors[0]];
        }
        @end
    }
    @if hasGates
    for (int group = 0; group < GROUPS; group++) {
        double blend = 0;
        for (int g = GROUP[group][0]; g < GROUP[group][1]; g++) {
            blend += shares[g] * dot(LOCALS[g][i], phi, WIDTH);
        }
        for (int g = GROUP[group][0]; slope && g < GROUP[group][1]; g++) {
            double contrast = dot(LOCALS[g][i], phi, WIDTH) - blend;
            for (int j = 0; j < WIDTH; j++) {
                slope[j] += shares[g] * (LOCALS[g][i][j] + contrast * GATES[g][j]);
            }
        }
        sum += blend;
    }
    @else
    (void)shares;
    @end
    return sum;
}

/* Takes one step. Unless jacobian is null, it gets the derivative of the new s by the old. */
static void advance(model_state *state, double (*jacobian)[SIZE])
{
    double phi[FEATURES];
    double slope[FEATURES];
    regressors(state, phi);
    @if hasProducts
    lift(phi, WIDTH);
    @end
    @if hasGates
    double shares[CLUSTERS];
    gate(phi, shares);
    @else
    const double *shares = 0;
    @end
    @if fades
    int furthest;
    double t = remoteness(phi, &furthest);
    double weight = 1 - t * t * (3 - 2 * t);
    double fading = -6 * t * (1 - t) / (FADE_TO - FADE_FROM) / HALF_WIDTH[furthest];
    @else
    double weight = 1;
    @end
    for (int i = 0; i < SIZE; i++) {
        double added = weight > 0 ? correction(i, phi, shares, jacobian ? slope : 0) : 0;
        double next = weight * added + dot(BASE[i], phi, WIDTH);
        state->s[i] = i < INTEGRATORS ? state->s[i] + next : next;
        if (!jacobian) continue;
        for (int j = 0; j < WIDTH; j++) slope[j] = BASE[i][j] + (weight > 0 ? weight * slope[j] : 0);
        @if fades
        slope[furthest] += (phi[furthest] < MIDDLE[furthest] ? -fading : fading) * added;
        @end
        for (int j = 0; j < SIZE; j++) {
            jacobian[i][j] = j < INTEGRATORS ? i == j : slope[1 + j - INTEGRATORS];
        }
        @if hasRotors
        for (int r = 0; r < ROTORS; r++) {
            int sine = 1 + SIZE - INTEGRATORS + 2 * r;
            double turning = slope[sine] * phi[sine + 1] - slope[sine + 1] * phi[sine];
            jacobian[i][ROTOR[r]] += RADIANS[r] * turning;
        }
        @end
    }
}

static double modelled(const model_state *state, int j)
{
    return OBSERVATION[j][0] + dot(OBSERVATION[j] + 1, state->s, SIZE) + state->turns[j];
}

/* Guesses s from the first START_ROWS rows. */
static void begin(model_state *state, const double *rows)
{
    double recent[1 + GUESS_ROWS * MODELLED + GUESS_TAPS] = {1};
    for (int lag = 0; lag < GUESS_ROWS; lag++) {
        project(rows + (START_ROWS - 1 - lag) * STATES, recent + 1 + lag * MODELLED);
    }
    @if hasAngles
    unwrap(recent + 1, GUESS_ROWS);
    for (int a = 0; a < ANGLES; a++) {
        int j = ANGLE[a];
        state->turns[j] = turns_from(ANGLE_CENTER[a], recent[1 + j], PERIOD[a]);
        for (int lag = 0; lag < GUESS_ROWS; lag++) recent[1 + lag * MODELLED + j] -= state->turns[j];
    }
    @end
    @if guessesFromInputs
    for (int t = 0; t < GUESS_TAPS; t++) {
        recent[1 + GUESS_ROWS * MODELLED + t] = state->inputs[GUESS_TAP[t][0]][GUESS_TAP[t][1]];
    }
    @end
    for (int i = 0; i < SIZE; i++) {
        state->s[i] = dot(ENCODER[i], recent, 1 + GUESS_ROWS * MODELLED + GUESS_TAPS);
        for (int j = 0; j < SIZE; j++) state->covariance[i][j] = DOUBT[i][j];
    }
}

/* One step of an extended Kalman filter. */
void model_follow(model_state *state, const double *input, const double *measured)
{
    double (*p)[SIZE] = state->covariance;
    double f[SIZE][SIZE];
    double fp[SIZE][SIZE];
    double values[MODELLED];
    double gain[SIZE];
    remember(state, input);
    advance(state, f);
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < SIZE; j++) fp[i][j] = dot(f[i], p[j], SIZE);
    }
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j <= i; j++) p[i][j] = p[j][i] = DISTURBANCE[i][j] + dot(fp[i], f[j], SIZE);
    }
    project(measured, values);
    for (int j = 0; j < MODELLED; j++) {
        double surprise = values[j] - modelled(state, j);
        if (isnan(values[j])) continue;
        @if hasAngles
        for (int a = 0; a < ANGLES; a++) {
            if (ANGLE[a] == j) surprise -= turns_from(0, surprise, PERIOD[a]);
        }
        @end
        for (int i = 0; i < SIZE; i++) gain[i] = dot(p[i], OBSERVATION[j] + 1, SIZE);
        double variance = NOISE[j] + dot(OBSERVATION[j] + 1, gain, SIZE);
        for (int i = 0; i < SIZE; i++) {
            state->s[i] += gain[i] / variance * surprise;
            for (int k = 0; k < SIZE; k++) p[i][k] -= gain[i] / variance * gain[k];
        }
    }
}
`;

const MIXTURE = `
/* The features of operator g. */
static void features(int g, const double *x, double *phi)
{
    phi[0] = 1;
    for (int j = 0; j < WIDTH; j++) phi[1 + j] = x[j] - CENTER[g][j];
    @if hasProducts
    lift(phi, 1 + WIDTH);
    @end
}

static void predict(int g, const double *x, double *next)
{
    double phi[FEATURES];
    features(g, x, phi);
    for (int j = 0; j < MODELLED; j++) next[j] = CENTER[g][j] + dot(KOOPMAN[g][j], phi, FEATURES);
}
@if single
@else

/* The squared length of a packed lower triangle times a vector. */
static double squared_length(const double *triangle, const double *vector, int length)
{
    double sum = 0;
    for (int i = 0; i < length; triangle += ++i) sum += pow(dot(triangle, vector, i + 1), 2);
    return sum;
}
@end
@if variance

/* Blends the operators with the weights 1 / variance^2, so one that must extrapolate has no say. */
static void blend(const double *x, double *next)
{
    double variances[OPERATORS];
    double phi[FEATURES];
    double own[MODELLED];
    double least = HUGE_VAL;
    double total = 1;
    int leader = OPERATORS - 1;
    for (int g = 0; g < OPERATORS; g++) {
        features(g, x, phi);
        double leverage = pow(squared_length(WHITENER[g], phi, FEATURES), LEVERAGE_POWER / 2);
        variances[g] = VARIANCE[g] * pow(1 + leverage / MEAN_LEVERAGE[g], EXPONENT);
        if (variances[g] < least) least = variances[leader = g];
    }
    predict(leader, x, next);
    for (int g = 0; g < OPERATORS; g++) {
        if (g == leader || !(variances[g] < NEGLIGIBLE * least)) continue;
        double weight = pow(least / variances[g], 2);
        total += weight;
        predict(g, x, own);
        for (int j = 0; j < MODELLED; j++) next[j] += (own[j] - next[j]) * weight / total;
    }
}
@end
@if geometric

/* The cluster in which x is most likely. */
static int nearest(const double *x)
{
    double best = -HUGE_VAL;
    int chosen = 0;
    for (int g = 0; g < OPERATORS; g++) {
        double offset[WIDTH];
        for (int j = 0; j < WIDTH; j++) offset[j] = x[j] - REGION_CENTER[g][j];
        double score = PEAK[g] - squared_length(REGION[g], offset, WIDTH) / 2;
        if (score > best) {
            best = score;
            chosen = g;
        }
    }
    return chosen;
}
@end

/* Puts a row in front of the last ones. */
static void push(model_state *state, const double *values)
{
    for (int j = SIZE - 1; j >= MODELLED; j--) state->s[j] = state->s[j - MODELLED];
    for (int j = 0; j < MODELLED; j++) state->s[j] = values[j];
}

static void advance(model_state *state)
{
    double x[WIDTH];
    double next[MODELLED];
    double turns[MODELLED] = {0};
    @if hasAngles
    for (int a = 0; a < ANGLES; a++) {
        turns[ANGLE[a]] = turns_from(ANGLE_CENTER[a], state->s[ANGLE[a]], PERIOD[a]);
    }
    @end
    for (int j = 0; j < SIZE; j++) x[j] = state->s[j] - turns[j % MODELLED];
    @if hasInputs
    for (int j = 0; j < LAGS * INPUTS; j++) x[SIZE + j] = state->inputs[j / INPUTS][j % INPUTS];
    @end
    for (int j = 0; j < WIDTH; j++) x[j] = (x[j] - OFFSET[j]) / SCALE[j];
    @if variance
    blend(x, next);
    @end
    @if geometric
    predict(nearest(x), x, next);
    @end
    @if single
    predict(0, x, next);
    @end
    @if fades
    int furthest;
    double t = remoteness(x, &furthest);
    double weight = 1 - t * t * (3 - 2 * t);
    for (int j = 0; weight < 1 && j < MODELLED; j++) {
        double linear = FALLBACK[j][0] + dot(FALLBACK[j] + 1, x, WIDTH);
        next[j] = weight > 0 ? weight * next[j] + (1 - weight) * linear : linear;
    }
    @end
    for (int j = 0; j < MODELLED; j++) next[j] = OFFSET[j] + SCALE[j] * next[j] + turns[j];
    push(state, next);
}

static double modelled(const model_state *state, int j)
{
    return state->s[j];
}

/* This kind of model has no filter: its state is the last rows as they were measured. */
static void measure(model_state *state, const double *measured)
{
    double values[MODELLED];
    project(measured, values);
    for (int j = 0; j < MODELLED; j++) {
        if (!isnan(values[j])) state->s[j] = values[j];
    }
    @if hasAngles
    unwrap(state->s, START_ROWS);
    @end
}

static void begin(model_state *state, const double *rows)
{
    double unknown[MODELLED] = {0};
    for (int row = 0; row < START_ROWS; row++) {
        push(state, unknown);
        measure(state, rows + row * STATES);
    }
}

void model_follow(model_state *state, const double *input, const double *measured)
{
    remember(state, input);
    advance(state);
    measure(state, measured);
}
`;

export const C_CODE: string = `
typedef struct {
    double s[SIZE];
    @if isRefined
    double covariance[SIZE][SIZE];
    double turns[MODELLED]; /* The whole turns by which an angle in s lags the measured one. */
    @end
    @if hasInputs
    double inputs[LAGS][INPUTS]; /* Newest first. */
    @end
} model_state;

int model_init(model_state *state, const double *rows, const double *inputs, int count);
void model_step(model_state *state, const double *input, double *next);
void model_follow(model_state *state, const double *input, const double *measured);
${SHARED}@if isRefined
${REFINED}@else
${MIXTURE}@end

int model_init(model_state *state, const double *rows, const double *inputs, int count)
{
    if (count < START_ROWS) return -1;
    *state = (model_state){.s = {0}};
    @if hasInputs
    for (int row = 0; row < LAGS - 1; row++, inputs += INPUTS) remember(state, inputs);
    @end
    begin(state, rows);
    for (int row = START_ROWS; row < count; row++) {
        model_follow(state, inputs, rows + row * STATES);
        @if hasInputs
        inputs += INPUTS;
        @end
    }
    return 0;
}

void model_step(model_state *state, const double *input, double *next)
{
    remember(state, input);
    @if isRefined
    advance(state, 0);
    @else
    advance(state);
    @end
    @if hasModes
    for (int j = 0; j < STATES; j++) next[j] = MEANS[j];
    for (int k = 0; k < MODELLED; k++) {
        double amplitude = modelled(state, k);
        for (int j = 0; j < STATES; j++) next[j] += SHAPES[j][k] * amplitude;
    }
    @else
    for (int j = 0; j < STATES; j++) next[j] = modelled(state, j);
    @end
    @if hasAngles
    for (int a = 0; a < ANGLES; a++) {
        if (IS_WRAPPED[a]) next[ANGLE[a]] -= turns_from(WRAP_CENTER[a], next[ANGLE[a]], PERIOD[a]);
    }
    @end
}
`;
