import { Feature, MediatedController } from 'nestjs-feature-folders';
import { EditUserCommand } from './edit.command.js';
import { EditUserQuery } from './edit.query.js';

@Feature({ query: EditUserQuery, command: EditUserCommand })
export class EditUserController extends MediatedController {}
