import assert from "node:assert/strict";
import { test } from "node:test";
import { formatPrice } from "../src/index.js";

test("a price shows its cents", () => assert.equal(formatPrice(650), "€6.50"));
