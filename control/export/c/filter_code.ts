/** The C functions that find a refined model's state from measurements. */
export const FILTER_C: string = `
/* Takes in a row of measurements, one at a time. */
static void correct(model_state *state, const double *measured)
{
    double (*p)[FILTERED] = state->covariance;
    double values[MODELLED];
    double expected[MODELLED];
    double slopes[MODELLED][FILTERED];
    double gain[FILTERED];
    double shift[FILTERED] = {0};
    project(measured, values);
    observe(state, expected, slopes);
    for (int j = 0; j < MODELLED; j++) {
        double surprise = values[j] - expected[j] - dot(slopes[j], shift, FILTERED);
        if (isnan(values[j])) continue;
        @if hasAngles
        for (int a = 0; a < ANGLES; a++) {
            if (ANGLE[a] == j) surprise -= turns_from(0, surprise, PERIOD[a]);
        }
        @end
        for (int i = 0; i < FILTERED; i++) gain[i] = dot(p[i], slopes[j], FILTERED);
        double variance = NOISE[j] + dot(slopes[j], gain, FILTERED);
        @if hasAlarm
        double own = dot(slopes[j], gain, FILTERED);
        double unexplained = surprise * surprise / (ALARM * ALARM) - variance;
        if (unexplained > 0 && own > 0) {
            double factor = fmin(unexplained / (own * own), 1 / dot(gain, gain, SIZE));
            for (int i = 0; i < FILTERED; i++) {
                for (int k = 0; k < FILTERED; k++) p[i][k] += factor * gain[i] * gain[k];
            }
            for (int i = 0; i < FILTERED; i++) gain[i] *= 1 + factor * own;
            variance += factor * own * own;
        }
        @end
        for (int i = 0; i < FILTERED; i++) {
            shift[i] += gain[i] / variance * surprise;
            for (int k = 0; k < FILTERED; k++) p[i][k] -= gain[i] / variance * gain[k];
        }
    }
    @if hasOpening
    if (state->seen < OPENING_ROWS) {
        state->seen++;
        for (int j = 0; j < MODELLED; j++) values[j] = isnan(values[j]) ? 0 : values[j] - expected[j];
        @if hasAngles
        for (int a = 0; a < ANGLES; a++) values[ANGLE[a]] -= turns_from(0, values[ANGLE[a]], PERIOD[a]);
        @end
        for (int i = 0; i < FILTERED; i++) shift[i] = i < SIZE ? dot(OPENING_GAIN[i], values, MODELLED) : 0;
    }
    @end
    for (int i = 0; i < FILTERED; i++) state->s[i] += shift[i];
}

/* Guesses s from the first START_ROWS rows. */
static void begin(model_state *state, const double *rows)
{
    double recent[1 + GUESS_ROWS * MODELLED + GUESS_TAPS] = {1};
    for (int lag = 0; lag < GUESS_ROWS; lag++) {
        project(rows + (START_ROWS - 1 - lag) * STATES, recent + 1 + lag * MODELLED);
    }
    for (int i = 0; i < FILTERED; i++) {
        for (int k = 0; k < FILTERED; k++) state->covariance[i][k] = DOUBT[i][k];
    }
    @if takesGaps
    for (int j = 0; j < MODELLED; j++) {
        if (!isnan(recent[1 + j])) continue;
        double variance = PRIOR_DEVIATION[j] * PRIOR_DEVIATION[j];
        recent[1 + j] = PRIOR_MEAN[j];
        for (int i = 0; i < FILTERED; i++) {
            for (int k = 0; k < FILTERED; k++) {
                state->covariance[i][k] += variance * ENCODER[i][1 + j] * ENCODER[k][1 + j];
            }
        }
    }
    @end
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
    for (int i = 0; i < FILTERED; i++) {
        state->s[i] = dot(ENCODER[i], recent, 1 + GUESS_ROWS * MODELLED + GUESS_TAPS);
    }
    @if opensNear
    for (int j = 0; j < MODELLED; j++) {
        if (recent[1 + j] < OPENING_LOW[j] || recent[1 + j] > OPENING_HIGH[j]) {
            state->seen = OPENING_ROWS;
            return;
        }
    }
    for (int i = 0; i < FILTERED; i++) {
        state->s[i] = dot(OPENING_ENCODER[i], recent, 1 + GUESS_ROWS * MODELLED + GUESS_TAPS);
    }
    @end
    @if hasOpening
    correct(state, rows + (START_ROWS - 1) * STATES);
    @end
}

/* One step of an extended Kalman filter. */
void model_follow(model_state *state, const double *input, const double *measured)
{
    double (*p)[FILTERED] = state->covariance;
    double f[FILTERED][FILTERED] = {{0}};
    double fp[FILTERED][FILTERED];
    remember(state, input);
    advance(state, f);
    for (int i = 0; i < FILTERED; i++) {
        for (int j = 0; j < FILTERED; j++) fp[i][j] = dot(f[i], p[j], FILTERED);
    }
    for (int i = 0; i < FILTERED; i++) {
        for (int j = 0; j <= i; j++) p[i][j] = p[j][i] = DISTURBANCE[i][j] + dot(fp[i], f[j], FILTERED);
    }
    correct(state, measured);
}
`;
