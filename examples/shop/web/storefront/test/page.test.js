import assert from "node:assert/strict";
import { test } from "node:test";
import { page } from "../src/page.js";

test("each product is listed with its price", () => assert.match(page([{ name: "Tea & milk", cents: 300 }]), /<li>Tea &amp; milk: €3.00<\/li>/));
