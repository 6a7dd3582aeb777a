// Reading the value of a field.

import { reads } from "../core/operations.js";
import { readValue } from "../dom/controls.js";
import { findControl } from "../find/select.js";

reads.value = ({ selector }) => readValue(findControl(selector));
