/** Turns a formula and a table into numbers, by recipes that prediction can follow again. */
@NullMarked
package org.mcprox.mixed.internal.design;

import org.jspecify.annotations.NullMarked;
