#!/usr/bin/env node
// dist/cli.js
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath, loadCore, runCommand } from './code-cache.js';

const folder = join(__dirname, 'cli');
if (existsSync(cachePath(folder))) loadCore(folder, readFileSync(cachePath(folder)));
runCommand(folder);
