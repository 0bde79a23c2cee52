/** The C functions that step and filter a refined model. */
export const REFINED_C: string = `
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
