/** Tasks on Apache Spark. */
@NullMarked
package org.mcprox.spark;

import org.jspecify.annotations.NullMarked;
