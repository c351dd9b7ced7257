/** Reads lme4's formulas into terms, with no reference to any data but the columns' names. */
@NullMarked
package org.mcprox.mixed.internal.formula;

import org.jspecify.annotations.NullMarked;
